using Stressloop.Hal;
using Stressloop.Plant;

namespace Stressloop.Hil.Injection;

/// <summary>A press whose rams get a distorted command. It sits behind the drives, so their enable and watchdog still work.</summary>
internal sealed class FaultyPress(IPress press, Func<Ends, Ends> distort) : IPress
{
    public double PeriodS => press.PeriodS;

    public Ends StressMpa => press.StressMpa;

    public Ends PositionMm => press.PositionMm;

    public Ends VelocityMmS => press.VelocityMmS;

    public double? ExtensionMm => press.ExtensionMm;

    public double? TemperatureC => press.TemperatureC;

    public void Heat(double? setpointC) => press.Heat(setpointC);

    public void Advance(Ends commandMmS) => press.Advance(distort(commandMmS));

    public void Hold() => press.Hold();

    public void Disturb(double stressMpa) => press.Disturb(stressMpa);

    public void Fracture() => press.Fracture();
}
