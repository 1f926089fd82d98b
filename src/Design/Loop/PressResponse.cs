using System.Numerics;
using Stressloop.Hal;
using Stressloop.Plant;

namespace Stressloop.Design.Loop;

/// <summary>
/// What the samples of a press show when its rams all get one sinusoidal command: the certificate's own model, for a measurement to be held
/// against. Stress and position are means over the driven ends.
/// </summary>
public sealed class PressResponse
{
    private const int Aliases = 2;

    private readonly double areaMm2, periodS;
    private readonly int count;

    // For each four frequencies, their aliases from the nearest outward.
    private readonly Alias[][] groups;

    /// <param name="specimen">Null for rams in free air.</param>
    /// <param name="areaMm2">The area over which force counts as stress.</param>
    /// <param name="periodS">The cycle time.</param>
    /// <param name="hertz">The frequencies that will be asked for.</param>
    public PressResponse(LinearSpecimen? specimen, double areaMm2, double periodS, IEnumerable<double> hertz)
    {
        (this.areaMm2, this.periodS, IsFree) = (areaMm2, periodS, specimen is null);
        var guide = specimen is null ? null : new WaveGuide(specimen, double.PositiveInfinity);
        int[] shifts = [.. Enumerable.Range(-Aliases, (2 * Aliases) + 1).OrderBy(k => Math.Abs(k + 0.25))];
        double[] lines = [.. hertz];
        count = lines.Length;
        groups = [.. lines.Chunk(Complex4.Count).Select(four => Array.ConvertAll(shifts, k => AliasOf(guide, four, k)))];
    }

    public bool IsFree { get; }

    /// <summary>The readings per mm/s of command, at each of the frequencies.</summary>
    /// <param name="rig">The rig.</param>
    /// <param name="toolMassKg">A mass between load cell and specimen, whose inertia the cell reads too.</param>
    /// <param name="rough">Whether to leave out all aliases but the nearest, which is enough for a first guess.</param>
    public (Complex[] StressMpa, Complex[] PositionMm) On(RigModel rig, double toolMassKg = 0, bool rough = false)
    {
        // With one ram, the driven end is taken as the near one, and the specimen is turned round to suit.
        bool both = rig.Driven == DrivenEnds.Both, turned = rig.Driven == DrivenEnds.Right;
        RigEnd nearEnd = new(rig, turned ? 1 : 0, areaMm2), farEnd = new(rig, turned ? 0 : 1, areaMm2);
        Complex[] stresses = new Complex[count], positions = new Complex[count];
        for (int group = 0; group < groups.Length; group++)
        {
            Complex4 stress = 0, position = 0;
            foreach (var (s, hold, transfer, across) in groups[group].AsSpan(0, rough ? 2 : groups[group].Length))
            {
                var near = new EndResponse(nearEnd, s);
                Complex4 face = 0;
                if (!IsFree)
                {
                    var facing = turned ? transfer with { A = transfer.D, D = transfer.A } : transfer;
                    var denominator = Mechanics.Solve(facing, across, near, new EndResponse(farEnd, s), out var p);
                    face = (both ? 0.5 * (p.A + p.B + p.C + p.D) : p.A) / denominator;
                }

                var lagged = hold / (near.Denominator * (1 + (rig.ActuatorLagMs / 1e3 * s)));
                var inertia = toolMassKg / (1e3 * areaMm2) * s * (near.Source - (near.Admittance * face));
                stress += lagged * ((face * near.Denominator) + inertia) / (1 + (rig.SensorLagMs / 1e3 * s));
                position += lagged * (s.Into(nearEnd.SensedSource) - (s.Into(nearEnd.SensedAdmittance) * face)) / s;
            }

            var delay = Complex4.Exp(-periodS * rig.DelayCycles * groups[group][0].S);
            (stress * delay).CopyTo(stresses.AsSpan(group * Complex4.Count));
            (position * delay * Complex4.Exp(-rig.PositionLagMs / 1e3 * groups[group][0].S)).CopyTo(positions.AsSpan(group * Complex4.Count));
        }

        return (stresses, positions);
    }

    private Alias AliasOf(WaveGuide? guide, double[] hertz, int shift)
    {
        var s = Complex4.Of(Array.ConvertAll(hertz, hz => new Complex(0, 2 * Math.PI * (hz + (shift / periodS)))));
        Complex4 across = 1;
        var transfer = guide?.Transfer(s, out across) ?? default;
        return new Alias(s, (1 - Complex4.Exp(-periodS * s)) / (periodS * s), transfer, across);
    }

    private sealed record Alias(Complex4 S, Complex4 Hold, Matrix2 Transfer, Complex4 Across);
}
