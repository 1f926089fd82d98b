using System.Globalization;
using MathNet.Numerics;
using Stressloop.Config;
using Stressloop.Hal.Devices;

namespace Stressloop.Commissioning;

/// <summary>A known value, and the mean and standard deviation of the channel under it.</summary>
public readonly record struct CalibrationPoint(double Value, double Raw, double RawNoise);

/// <summary>The straight line through a sensor's calibration points.</summary>
/// <param name="Scaling">The line.</param>
/// <param name="WorstError">The largest distance of a point from it, in the signal's unit.</param>
public sealed record ScaleFit(Scaling Scaling, double WorstError)
{
    /// <summary>A point further from the line than this share of the span is a slip of the finger or a damaged sensor.</summary>
    public const double MostNonlinearity = 0.02;

    private const double LeastSpanInNoise = 10, StandardGravity = 9.80665;

    /// <summary>One point only moves the zero, and keeps the scale in force. More give both, by least squares.</summary>
    /// <exception cref="FormatException">The points do not describe a working sensor.</exception>
    public static ScaleFit Through(IReadOnlyList<CalibrationPoint> points, double scaleInForce)
    {
        if (points is [var only])
            return new ScaleFit(new Scaling(scaleInForce, only.Raw - (only.Value / scaleInForce)), 0);
        double span = points.Max(point => point.Value) - points.Min(point => point.Value);
        double rawSpan = points.Max(point => point.Raw) - points.Min(point => point.Raw);
        if (span == 0)
            throw new FormatException("all points have the same value, so they give no scale");
        if (rawSpan <= LeastSpanInNoise * points.Max(point => point.RawNoise))
            throw new FormatException(
                $"the channel changed by only {rawSpan:G3}, which is not clear of its noise. Check that it is the right one, "
                + "or use a larger reference");

        // The true values are the exact ones, so it is the raw values that scatter about the line.
        var (zero, rawPerValue) = Fit.Line([.. points.Select(point => point.Value)], [.. points.Select(point => point.Raw)]);
        var scaling = new Scaling(1 / rawPerValue, zero);
        var worst = points.MaxBy(point => Math.Abs(scaling.ToSignal(point.Raw) - point.Value));
        double error = Math.Abs(scaling.ToSignal(worst.Raw) - worst.Value);
        return error <= MostNonlinearity * span
            ? new ScaleFit(scaling, error)
            : throw new FormatException(
                $"the point at {worst.Value:G6} lies {error / span:P1} of the span off the line. Check the values typed, and the sensor");
    }

    /// <summary>
    /// Reads a typed reference in the signal's own unit. A load may come as MPa, kN, N or kg, and is converted through the area.
    /// </summary>
    /// <exception cref="FormatException">It is no number, or its unit does not fit.</exception>
    public static double ParseReference(string typed, SignalKind kind, double areaMm2)
    {
        string text = typed.Trim(), number = text.TrimEnd("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ ".ToCharArray());
        string unit = text[number.Length..].Trim() is { Length: > 0 } given ? given : kind.Unit;
        if (!double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) || !(Math.Abs(value) < 1e12))
        {
            throw new FormatException(PlainText.OneLine(number.Contains(',', StringComparison.Ordinal)
                ? $"`{PlainText.Excerpt(text)}` has a comma; write a point for decimals, and nothing between thousands"
                : $"`{PlainText.Excerpt(text)}` is not a number"));
        }

        double perNewton = kind.Quantity == Quantity.Force ? 1e-3 : 1 / areaMm2;
        return (kind.Place.Quantity, unit.ToLowerInvariant()) switch
        {
            (Quantity.Position, "mm") => value,
            (Quantity.Stress, "mpa") => value * areaMm2 * perNewton,
            (Quantity.Stress, "kn") => value * 1e3 * perNewton,
            (Quantity.Stress, "n") => value * perNewton,
            (Quantity.Stress, "kg") => value * StandardGravity * perNewton,
            _ => throw new FormatException(
                $"`{PlainText.Excerpt(unit)}` is no unit here; write {(kind.Quantity == Quantity.Position ? "mm" : "MPa, kN, N or kg")}"),
        };
    }
}
