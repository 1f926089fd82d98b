using Stressloop.Hal;

namespace Stressloop.Hil.Expectations;

/// <summary>A magnitude that can be read off a trace: the larger of the two ends, without its sign.</summary>
public sealed record Quantity(string Name, string Unit, Func<RunHistory, int, Ends> Read)
{
    public static Quantity Stress { get; } = new("stress", "MPa", (trace, at) => trace.Samples[at].StressMpa);

    public static Quantity Error { get; } = ErrorFrom(null);

    public static Quantity Target { get; } = new("target", "MPa", (trace, at) => Ends.Both(trace.Samples[at].Controller.TargetMpa));

    public static Quantity Position { get; } = new("ram travel", "mm", (trace, at) => trace.Samples[at].PositionMm);

    public static Quantity Velocity { get; } = new("ram velocity", "mm/s", (trace, at) => trace.Samples[at].VelocityMmS);

    public static Quantity Temperature { get; } = new("temperature", "°C", (trace, at) => Ends.Both(trace.Samples[at].TemperatureC));

    public static Quantity Command { get; } = new("command", "mm/s", (trace, at) => trace.Samples[at].Controller.CommandMmS);

    public static Quantity Acceleration { get; } = new("commanded acceleration", "mm/s²", CommandedAcceleration);

    /// <summary>The true stress less <paramref name="stressMpa"/>, or less the controller's target if that is null.</summary>
    public static Quantity ErrorFrom(double? stressMpa) =>
        new("stress error", "MPa",
            (trace, at) => trace.Samples[at].StressMpa - Ends.Both(stressMpa ?? trace.Samples[at].Controller.TargetMpa));

    public double At(RunHistory trace, int index)
    {
        var value = Read(trace, index);
        return Math.Max(Math.Abs(value.Left), Math.Abs(value.Right));
    }

    /// <summary>The largest value and its time; NaN if the window is empty or holds one.</summary>
    public (double Value, double TimeS) Peak(RunHistory trace, Window window)
    {
        var (start, end) = window.In(trace);
        var (peak, peakAt) = (start < end ? 0 : double.NaN, start);
        for (int index = start; index < end && !double.IsNaN(peak); index++)
        {
            double value = At(trace, index);
            if (!(value <= peak))
                (peak, peakAt) = (value, index);
        }

        return (peak, trace.TimeOf(peakAt));
    }

    /// <summary>The mean square over both ends and the samples from <paramref name="start"/> up to <paramref name="end"/>.</summary>
    public double MeanSquare(RunHistory trace, int start, int end)
    {
        double sum = 0;
        for (int index = start; index < end; index++)
        {
            var value = Read(trace, index);
            sum += (value.Left * value.Left) + (value.Right * value.Right);
        }

        return sum / (2 * (end - start));
    }

    /// <summary>Disabling the drives is exempt: a trip commands zero at once.</summary>
    private static Ends CommandedAcceleration(RunHistory trace, int index)
    {
        var (now, before) = (trace.Samples[index].Controller, trace.Samples[Math.Max(index - 1, 0)].Controller);
        double elapsedS = Math.Max(now.TimeS - before.TimeS, (now.Cycle - before.Cycle) * trace.PeriodS);
        return now.Enable && elapsedS > 0 ? 1 / elapsedS * (now.CommandMmS - before.CommandMmS) : Ends.Zero;
    }
}
