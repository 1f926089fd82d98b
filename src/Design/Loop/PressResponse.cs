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
    private readonly (Complex S, Complex Hold, Matrix2 Transfer, Complex Across)[][] lines;

    /// <param name="specimen">Null for rams in free air.</param>
    /// <param name="areaMm2">The area over which force counts as stress.</param>
    /// <param name="periodS">The cycle time.</param>
    /// <param name="hertz">The frequencies that will be asked for.</param>
    public PressResponse(LinearSpecimen? specimen, double areaMm2, double periodS, IEnumerable<double> hertz)
    {
        (this.areaMm2, this.periodS, IsFree) = (areaMm2, periodS, specimen is null);
        var guide = specimen is null ? null : new WaveGuide(specimen, double.PositiveInfinity);
        lines =
        [
            .. hertz.Select(hz => (
                from k in Enumerable.Range(-Aliases, (2 * Aliases) + 1).OrderBy(k => Math.Abs(k + 0.25))
                let s = new Complex(0, 2 * Math.PI * (hz + (k / periodS)))
                let hold = (1 - Complex.Exp(-s * periodS)) / (s * periodS)
                select (s, hold, guide?.Transfer(s) ?? default, Complex.Exp(-s * (specimen?.Bar.TransitS ?? 0)))).ToArray()),
        ];
    }

    public bool IsFree { get; }

    /// <summary>The readings per mm/s of command, at one of the frequencies.</summary>
    /// <param name="rig">The rig.</param>
    /// <param name="line">Which frequency.</param>
    /// <param name="toolMassKg">A mass between load cell and specimen, whose inertia the cell reads too.</param>
    /// <param name="rough">Whether to leave out all aliases but the nearest, which is enough for a first guess.</param>
    public (Complex StressMpa, Complex PositionMm) At(RigModel rig, int line, double toolMassKg = 0, bool rough = false)
    {
        // With one ram, the driven end is taken as the near one, and the specimen is turned round to suit.
        bool both = rig.Driven == DrivenEnds.Both, turned = rig.Driven == DrivenEnds.Right;
        RigEnd nearEnd = new(rig, turned ? 1 : 0, areaMm2), farEnd = new(rig, turned ? 0 : 1, areaMm2);
        Complex stress = 0, position = 0;
        foreach (var (s, hold, transfer, across) in lines[line].AsSpan(0, rough ? 2 : lines[line].Length))
        {
            var near = nearEnd.At(s);
            Complex face = 0;
            if (!IsFree)
            {
                var facing = turned ? transfer with { A = transfer.D, D = transfer.A } : transfer;
                var denominator = Mechanics.Solve(facing, across, near, farEnd.At(s), out var p);
                face = (both ? 0.5 * (p.A + p.B + p.C + p.D) : p.A) / denominator;
            }

            var lagged = hold / (near.Denominator * (1 + (s * (rig.ActuatorLagMs / 1e3))));
            var inertia = s * (toolMassKg / (1e3 * areaMm2)) * (near.Source - (near.Admittance * face));
            stress += lagged * ((face * near.Denominator) + inertia) / (1 + (s * (rig.SensorLagMs / 1e3)));
            position += lagged * (near.SensedSource - (near.SensedAdmittance * face)) / s;
        }

        var delay = Complex.FromPolarCoordinates(1, -lines[line][0].S.Imaginary * periodS * rig.DelayCycles);
        return (stress * delay, position * delay);
    }
}
