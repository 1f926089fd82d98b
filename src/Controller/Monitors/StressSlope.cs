using Stressloop.Controller.Plans;

namespace Stressloop.Controller.Monitors;

/// <summary>
/// How steeply the stress has lately risen with the commanded travel, which tells the gate how far the stress limit is. It is measured over
/// changes that stand clear of the noise, and sinks as the rams travel on without one.
/// </summary>
internal struct StressSlope(double startMpa)
{
    private const double SpanOfLimit = 0.05;
    private const double Noises = 10;

    private double fromMpa = startMpa;
    private double travelMm;

    public double MpaPerMm { get; private set; }

    public void Observe(in Stride stride, double stressMpa, double noiseMpa, double limitMpa, MonitorSettings settings)
    {
        double spanMpa = double.MaxNative(SpanOfLimit * limitMpa, Noises * noiseMpa), changeMpa = stressMpa - fromMpa;
        travelMm += stride.DueMm;
        if (Math.Abs(changeMpa) >= spanMpa)
        {
            MpaPerMm = changeMpa * travelMm > 0 ? double.MinNative(changeMpa / travelMm, settings.SteepestMpaPerMm) : 0;
            (fromMpa, travelMm) = (stressMpa, 0);
        }
        else
        {
            MpaPerMm = double.MinNative(MpaPerMm, spanMpa / Math.Abs(travelMm));
        }
    }
}
