using System.Numerics;
using Stressloop.Plant;

namespace Stressloop.Design.Forming;

/// <summary>
/// The loop with the specimen as one spring and one dashpot, and the sampling as half a cycle of delay:
/// L(s) = (k + k_i/s) · delay · lags / (compliance · s + a). It is quick enough to search for gains with, and certifies nothing.
/// </summary>
internal sealed class LumpedLoop
{
    private const int Frequencies = 160;
    private const double Decades = 3.5;

    private readonly (double RadS, Complex Plant)[] response;

    /// <param name="problem">The cycle, the filter and the specimen's area.</param>
    /// <param name="rig">The rig at one place within its tolerances.</param>
    /// <param name="specimenMmPerMpa">The specimen's elastic give.</param>
    /// <param name="conductance">a, in mm/s per MPa.</param>
    public LumpedLoop(FormingProblem problem, RigModel rig, double specimenMmPerMpa, double conductance)
    {
        double area = problem.Billet.Shape.AreaMm2, delayS = (rig.DelayCycles + 0.5) * problem.PeriodS;
        double[] lagsS = [rig.ActuatorLagMs / 1e3, rig.SensorLagMs / 1e3, problem.FilterTimeS];
        Complex Compliance(Complex s) =>
            specimenMmPerMpa + (rig.Frame is { } frame ? 2 / (frame.StiffnessOn(area) + (frame.DampingOn(area) * s)) : 0);

        ReactionS = delayS + lagsS.Sum();
        UsualGain = Compliance(new Complex(0, 1 / ReactionS)).Magnitude / ReactionS;
        double topRadS = Math.Min(Math.PI / problem.PeriodS, 100 / ReactionS);
        response = new (double, Complex)[Frequencies];
        for (int i = 0; i < Frequencies; i++)
        {
            var s = new Complex(0, topRadS * Math.Pow(10, Decades * ((i / (Frequencies - 1.0)) - 1)));
            var lagged = lagsS.Aggregate(Complex.Exp(-s * delayS), (product, lagS) => product / (1 + (s * lagS)));
            response[i] = (s.Imaginary, lagged / ((Compliance(s) * s) + conductance));
        }
    }

    /// <summary>Delay and lags together.</summary>
    public double ReactionS { get; }

    /// <summary>The gain that would correct an elastic error in one reaction time. Useful gains lie around it.</summary>
    public double UsualGain { get; }

    /// <summary>The peak of |1/(1 + L)| for the gains of all rams together; infinity if L passes on the wrong side of −1.</summary>
    public double PeakSensitivity(double gain, double integralGain)
    {
        double nearest = 1;
        foreach (var (radS, plant) in response)
        {
            var loop = plant * new Complex(gain, -integralGain / radS);
            if (loop.Imaginary >= 0 && loop.Real <= -1)
                return double.PositiveInfinity;
            nearest = Math.Min(nearest, ((1 + loop.Real) * (1 + loop.Real)) + (loop.Imaginary * loop.Imaginary));
        }

        return 1 / Math.Sqrt(nearest);
    }
}
