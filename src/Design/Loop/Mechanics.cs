using Stressloop.Plant;

namespace Stressloop.Design.Loop;

/// <summary>A specimen between the two ends of a rig.</summary>
internal static class Mechanics
{
    /// <summary>
    /// Face stress per command, as <paramref name="numerator"/> over the returned denominator. A face moves as G u − Y p; multiplying
    /// through by the denominators of both ends keeps everything entire.
    /// </summary>
    /// <param name="m">The specimen's <see cref="WaveGuide.Transfer"/>.</param>
    /// <param name="across">e^(−sτ), for the time τ that a wave takes to cross it.</param>
    /// <param name="left">The left end.</param>
    /// <param name="right">The right end.</param>
    /// <param name="numerator">Rows are the faces, and columns the commands.</param>
    public static Complex4 Solve(in Matrix2 m, in Complex4 across, in EndResponse left, in EndResponse right, out Matrix2 numerator)
    {
        var intoLeft = (m.D * right.Denominator) + (right.Admittance * m.B);
        var intoRight = (m.A * left.Denominator) + (left.Admittance * m.B);
        numerator = new Matrix2(
            intoLeft * left.Source, across * left.Denominator * right.Source, across * left.Source * right.Denominator, intoRight * right.Source);
        return (((m.C * right.Denominator) + (m.A * right.Admittance)) * left.Denominator) + (intoLeft * left.Admittance);
    }
}

/// <summary>The values of those polynomials of a <see cref="RigEnd"/> that move its face.</summary>
internal readonly struct EndResponse(RigEnd end, in Complex4 s)
{
    public Complex4 Source { get; } = s.Into(end.Source);

    public Complex4 Admittance { get; } = s.Into(end.Admittance);

    public Complex4 Denominator { get; } = s.Into(end.Denominator);
}
