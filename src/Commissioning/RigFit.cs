using MathNet.Numerics.LinearAlgebra;
using Stressloop.Plant;
using Stressloop.Setup;

namespace Stressloop.Commissioning;

/// <summary>
/// Finds the rig whose model best reproduces an excitation, by least squares on stress and position together. The model is the
/// certificate's. The delay is a whole number, so each likely one gets a fit of its own. The specimen's slope is fitted too, so that creep
/// does not pass for a soft frame.
/// </summary>
internal sealed class RigFit
{
    private const int ActuatorLag = 0, SensorLag = 1, Stiffness = 2, Damping = 3, Slope = 4, Unknowns = 5, MostRounds = 25;

    // Keeps the equations solvable for an unknown that the data do not see.
    private const double Prior = 1e-2;

    // Even a noiseless rig is not fitted more closely than this share of the signal; the model is not that good.
    private const double ModelError = 3e-4;

    // A rise of χ² by less than this does not tell two delays apart.
    private const double Decisive = 16;

    private readonly RigConfig config;
    private readonly RigResponse response;
    private readonly bool hasPosition;
    private readonly double periodMs, specimenKnMm, durationS;
    private double stressNoise, positionNoise;
    private double? fixedDamping;

    public RigFit(RigConfig config, Timeline timeline, bool hasPosition)
    {
        (this.config, this.hasPosition, response) = (config, hasPosition, new RigResponse(config, timeline));
        (periodMs, durationS) = (config.Control.PeriodS * 1e3, timeline.Commands.Count * config.Control.PeriodS);
        specimenKnMm = config.Specimen.AreaMm2 / Gently.TravelMm(config, 1) / 1e3;
    }

    private Traces Measured => response.Measured;

    public RigEstimate Run()
    {
        var starts = Scan();
        var nearest = starts.MinBy(start => DistanceEitherWay(Measured.Stress, Model(start).Stress))!;
        // A rig that runs backwards, or not at all, fits no model, and the gains say why.
        if (Gains(nearest) is { Stress: <= 0 } or { Position: <= 0 })
            return Report(nearest, null);
        Reweighted(Refine(Reweighted(nearest)));
        var trials = Neighbours(BestOf(starts));
        // A fit that began at the wrong delay may have bent the other unknowns to make up for it.
        if (trials[0].Delay != nearest.Delay)
        {
            var found = Reweighted(trials[0]);
            trials = Neighbours(BestOf([.. starts.Select(start => start with { Delay = found.Delay }), found]));
        }

        if (!(Errors(trials[0])[Damping] < 0.25))
        {
            fixedDamping = config.RigAsDeployed.Frame?.DampingKnSM ?? 0;
            trials = Neighbours(Refine(trials[0]));
        }

        // Judged against the scatter that the best fit leaves.
        double rise = (trials[1].ChiSquared - trials[0].ChiSquared) * Residuals(trials[0])
            .Count / Math.Max(trials[0].ChiSquared, 0.1 * Residuals(trials[0]).Count);
        return Report(Reweighted(trials[0]), rise < Decisive ? trials[1].Delay : null);
    }

    private static double Rms(Vector<double> values) => values.L2Norm() / Math.Sqrt(values.Count);

    private static double DistanceEitherWay(Vector<double> a, Vector<double> b) => Math.Min(Rms(a - b), Rms(a + b));

    private static double Gain(Vector<double> measured, Vector<double> model) => measured * model / Math.Max(model * model, double.Epsilon);

    /// <summary>First guesses of delay, lag and stiffness: one each for a frame with little, some and much damping.</summary>
    private Trial[] Scan()
    {
        int longest = Math.Min(24, 10 + (2 * config.RigAsDeployed.DelayCycles));
        double slope = config.Material.Flow is null ? RandomSpecimen.Of(config).Slope.Mean(config.Specimen.LengthMm / 2) : 0;
        Trial Guess(int delay, double lag, double stiffness, double damping) =>
            new(delay, Vector<double>.Build.DenseOfArray(
                [Math.Log(lag), Math.Log(0.2), Math.Log(stiffness), Math.Log(damping), Math.Asinh(slope * durationS)]));
        double Unexplained(Vector<double> measured, Vector<double> model) =>
            Math.Log(Rms(measured - (Gain(measured, model) * model)) + (ModelError * Rms(measured)) + double.Epsilon);

        // A reversed signal is a good fit with a negative gain, which the caller sees.
        var (bestDelay, bestLag, _) = (
            from lag in (double[])[0.3, 0.7, 1.5, 3, 6, 12, 24]
            let readings = Simulate(Guess(0, lag, 100, 5).Values)
            from delay in Enumerable.Range(0, longest + 1)
            let model = response.Delayed(readings, delay)
            select (delay, lag, Cost: Unexplained(Measured.Stress, model.Stress)
                + (hasPosition ? Unexplained(Measured.Position, model.Position) : 0))).MinBy(each => each.Cost);
        return [.. ((double[])[0.03, 1, 6]).Select(damping => Enumerable.Range(-5, 12)
            .Select(power => Guess(bestDelay, bestLag, Math.Pow(3, power), damping))
            .MinBy(guess => DistanceEitherWay(Measured.Stress, Model(guess).Stress))!)];
    }

    /// <summary>
    /// More damping with a slower sensor can give much the same response, so an earlier start is kept unless a later ends clearly better.
    /// </summary>
    private Trial BestOf(Trial[] starts)
    {
        var fits = starts.Select(start => Refine(Refine(start, held: Damping)));
        return Refine(Reweighted(fits.Aggregate((kept, next) => next.ChiSquared < (0.98 * kept.ChiSquared) - Decisive ? next : kept)));
    }

    /// <summary>Fits the delays on both sides until they get worse, and returns all of them, the best first.</summary>
    private List<Trial> Neighbours(Trial start)
    {
        List<Trial> trials = [start];
        foreach (int direction in (int[])[-1, 1])
        {
            for (var last = start; last.Delay + direction is >= 0 and <= 30 && last.ChiSquared <= trials.Min(trial => trial.ChiSquared);)
            {
                // What the delay gives up, the sensor's lag takes over, and the other way round.
                var values = last.Values.Clone();
                values[SensorLag] = Math.Log(Math.Max(0.1, Math.Exp(values[SensorLag]) - (0.8 * direction)));
                trials.Add(last = Refine(new Trial(last.Delay + direction, values)));
            }
        }

        return [.. trials.OrderBy(trial => trial.ChiSquared)];
    }

    /// <summary>
    /// Levenberg and Marquardt's method. It ends when χ² stops falling by what matters, not when a poorly seen unknown stops drifting.
    /// </summary>
    private Trial Refine(Trial trial, int? held = null)
    {
        var residuals = Residuals(trial);
        double caution = 1e-4;
        for (int round = 0; round < MostRounds; round++)
        {
            var jacobian = Jacobian(trial, residuals);
            if (held is { } unknown)
                jacobian.ClearColumn(unknown);
            var (normal, gradient, before) = (jacobian.TransposeThisAndMultiply(jacobian), jacobian.TransposeThisAndMultiply(residuals),
                residuals * residuals);
            for (; caution < 1e4; caution *= 10)
            {
                var step = (normal + Matrix<double>.Build.DenseOfDiagonalVector((caution * normal.Diagonal()) + Prior)).Solve(gradient);
                var next = trial with { Values = Bounded(trial.Values - (step / Math.Max(1, step.InfinityNorm()))) };
                if (Residuals(next) is var after && after * after < before)
                {
                    (trial, residuals, caution) = (next, after, caution / 10);
                    break;
                }
            }

            if (before - (residuals * residuals) < Math.Max(0.1, 1e-5 * before))
                break;
        }

        return trial with { ChiSquared = residuals * residuals };
    }

    /// <summary>Takes each signal's noise to be what this trial leaves unexplained.</summary>
    private Trial Reweighted(Trial trial)
    {
        var model = Model(trial);
        stressNoise = Math.Max(Rms(Measured.Stress - model.Stress), ModelError * Rms(Measured.Stress));
        positionNoise = Math.Max(Rms(Measured.Position - model.Position), ModelError * Rms(model.Position));
        return trial;
    }

    /// <summary>
    /// The unknowns are logarithms of lags in periods, of stiffness over the specimen's, and of damping over stiffness in periods.
    /// </summary>
    private static Vector<double> Bounded(Vector<double> values) =>
        values.MapIndexed(
            (i, value) => i == Slope ? Math.Clamp(value, -12, Math.Asinh(10)) : Math.Clamp(value, -7, i == Stiffness ? 9 : 6));

    private (double ActuatorLagMs, double SensorLagMs, Frame Frame, double SlopePerS) Meaning(Vector<double> unbounded)
    {
        var values = Bounded(unbounded);
        double stiffness = specimenKnMm * Math.Exp(values[Stiffness]);
        var frame = new Frame(stiffness, fixedDamping ?? stiffness * periodMs * Math.Exp(values[Damping]));
        return (periodMs * Math.Exp(values[ActuatorLag]), periodMs * Math.Exp(values[SensorLag]), frame,
            Math.Sinh(values[Slope]) / durationS);
    }

    private (Hal.Ends, Hal.Ends)[] Simulate(Vector<double> values)
    {
        var (actuator, sensor, frame, slope) = Meaning(values);
        return response.Simulate(actuator, sensor, frame, slope);
    }

    private Traces Model(Trial trial) => response.Delayed(Simulate(trial.Values), trial.Delay);

    private (double Stress, double? Position) Gains(Trial trial)
    {
        var model = Model(trial);
        return (Gain(Measured.Stress, model.Stress), hasPosition ? Gain(Measured.Position, model.Position) : null);
    }

    private Vector<double> Residuals(Trial trial)
    {
        var model = Model(trial);
        var stress = (model.Stress - Measured.Stress) / stressNoise;
        return hasPosition
            ? Vector<double>.Build.DenseOfEnumerable(stress.Concat((model.Position - Measured.Position) / positionNoise))
            : stress;
    }

    private Matrix<double> Jacobian(Trial trial, Vector<double> here)
    {
        const double step = 1e-4;
        return Matrix<double>.Build.DenseOfColumnVectors(Enumerable.Range(0, Unknowns).AsParallel().AsOrdered().Select(unknown =>
            (Residuals(trial with { Values = trial.Values.MapIndexed((i, value) => i == unknown ? value + step : value) }) - here) / step));
    }

    /// <summary>Standard errors of the unknowns, which for a logarithm is a share. One that the data do not see gets a huge one.</summary>
    private Vector<double> Errors(Trial trial)
    {
        var jacobian = Jacobian(trial, Residuals(Reweighted(trial)));
        // Residuals that follow one another hold less evidence than their number suggests.
        double correlation = Math.Min(0.99, Math.Pow(Misfit(Measured.Stress - Model(trial).Stress) / stressNoise, 2));
        var information = jacobian.TransposeThisAndMultiply(jacobian) * ((1 - correlation) / (1 + correlation));
        return (information + (Prior * Matrix<double>.Build.DenseIdentity(Unknowns))).Inverse().Diagonal().PointwiseSqrt();
    }

    private RigEstimate Report(Trial trial, int? rivalDelay)
    {
        var (errors, model) = (Errors(trial), Model(trial));
        var (actuator, sensor, frame, slope) = Meaning(trial.Values);
        Figure[] lags = [new(actuator, errors[ActuatorLag]), new(sensor, errors[SensorLag])];
        double positionGain = Gain(Measured.Position, model.Position);
        double positionGainError = Rms(Measured.Position - (positionGain * model.Position)) / model.Position.L2Norm();
        // Only the position tells the two lags apart. The loop meets them in series, so without it the longer is called the actuator's.
        if (sensor > actuator && !(hasPosition && positionGainError < 0.05))
            Array.Reverse(lags);
        return new RigEstimate
        {
            Driven = config.Driven,
            DelayCycles = trial.Delay,
            RivalDelayCycles = rivalDelay,
            ActuatorLagMs = lags[0],
            SensorLagMs = lags[1],
            StiffnessKnMm = new Figure(frame.StiffnessKnMm, errors[Stiffness]),
            DampingKnSM = new Figure(
                frame.DampingKnSM, fixedDamping is null ? double.Hypot(errors[Damping], errors[Stiffness]) : double.PositiveInfinity),
            PeriodMs = periodMs,
            SlopePerS = slope,
            StressGain = Gain(Measured.Stress, model.Stress),
            PositionGain = hasPosition ? new Figure(positionGain, positionGainError / Math.Max(Math.Abs(positionGain), 1e-9)) : null,
            ResidualMpa = Rms(Measured.Stress - model.Stress),
            MisfitShare = Misfit(Measured.Stress - model.Stress) / Rms(model.Stress),
        };
    }

    /// <summary>The part of the residual that is not white noise, from its correlation between neighbouring samples.</summary>
    private static double Misfit(Vector<double> residual) =>
        Math.Sqrt(Math.Max(0, residual.SubVector(1, residual.Count - 1) * residual.SubVector(0, residual.Count - 1) / residual.Count));

    private sealed record Trial(int Delay, Vector<double> Values, double ChiSquared = double.PositiveInfinity);
}
