using Stressloop.Hal;
using Stressloop.Plant;

namespace Stressloop.Bench.Commissioning;

/// <summary>A press whose stress readings pass through a resonance, as those of a load cell on a weak mount would.</summary>
internal sealed class RingingCell : IPress
{
    private readonly IPress press;
    private readonly double last, beforeLast;
    private Ends before;

    private RingingCell(IPress press, double hz, double dampingRatio)
    {
        double angle = 2 * Math.PI * hz * press.PeriodS, radius = Math.Exp(-dampingRatio * angle);
        (this.press, StressMpa, before) = (press, press.StressMpa, press.StressMpa);
        (last, beforeLast) = (2 * radius * Math.Cos(angle * Math.Sqrt(1 - (dampingRatio * dampingRatio))), -radius * radius);
    }

    public double PeriodS => press.PeriodS;

    public Ends StressMpa { get; private set; }

    public Ends PositionMm => press.PositionMm;

    public Ends VelocityMmS => press.VelocityMmS;

    public static IPress Around(IPress press, (double Hz, double DampingRatio)? cell) =>
        cell is var (hz, dampingRatio) ? new RingingCell(press, hz, dampingRatio) : press;

    public void Advance(Ends commandMmS)
    {
        press.Advance(commandMmS);
        Ring();
    }

    public void Hold()
    {
        press.Hold();
        Ring();
    }

    public void Disturb(double stressMpa) => press.Disturb(stressMpa);

    public void Fracture() => press.Fracture();

    private void Ring() =>
        (StressMpa, before) = (((1 - last - beforeLast) * press.StressMpa) + (last * StressMpa) + (beforeLast * before), StressMpa);
}
