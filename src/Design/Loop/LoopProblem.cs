using Stressloop.Plant;

namespace Stressloop.Design.Loop;

/// <summary>Every loop that one certificate must cover, at one frozen operating point.</summary>
/// <param name="Specimens">The covered set.</param>
/// <param name="SpecimenOf">Turns a member of the set into a specimen. For a linear material it is <c>draw => draw.On(bar)</c>.</param>
/// <param name="Rig">The nominal rig.</param>
/// <param name="Tolerance">How far the rig may be from it.</param>
/// <param name="PeriodS">The cycle time T.</param>
/// <param name="MinGainMargin">The gain margin that the nominal loop must have.</param>
public sealed record LoopProblem(
    CoveredSet Specimens, Func<Draw, LinearSpecimen> SpecimenOf, RigModel Rig, RigTolerance Tolerance, double PeriodS, double MinGainMargin)
{
    private const int TuningSteps = 8, MostTuningSteps = 512;

    /// <summary>The mean specimen on the nominal rig.</summary>
    public Variation Centre => new(new double[Specimens.Dimension], new double[RigSpread.Length], 0);

    /// <summary>Which parts of the rig vary, and how much; seating makes the frame's stiffness vary even without a tolerance.</summary>
    internal double[] RigSpread =>
        [.. Tolerance.SpreadOn(Rig).Select((spread, part) => part == (int)RigPart.FrameStiffness && Rig.Seating is not null ? 1 : spread)];

    /// <summary>Whether the specimen has wave modes all round the sampling frequency. One that folds onto a slow mode of the loop can excite it.</summary>
    internal bool WavesFold => CyclesToCross >= 0.5;

    private double CyclesToCross => SpecimenOf(Specimens.At([])).Bar.TransitS / PeriodS;

    public LoopCase Nominal(LoopGains gains) => new(SpecimenOf(Specimens.At([])), Softened(Rig.Compensated(), 0), PeriodS, gains);

    public LoopCase Case(Variation at, LoopGains gains) => new(SpecimenOf(Specimens.At(at.Specimen)), RigAt(at), PeriodS, gains);

    /// <summary>The linear rig at one place on its stiffness curve, from the stiffest (0) to the softest (1) on a logarithmic scale.</summary>
    internal static RigModel Softened(RigModel rig, double share)
    {
        if (rig is not { Seating: { } seating, Frame: { } frame })
            return rig;
        double ratio = 1 + (seating.SteepestMmPerKn() * frame.StiffnessKnMm / 2);
        return rig with { Seating = null, Frame = frame with { StiffnessKnMm = frame.StiffnessKnMm / Math.Pow(ratio, share) } };
    }

    /// <summary>Every corner of the rig's tolerances, the longest delay first. They name no specimen.</summary>
    internal IEnumerable<Variation> RigCorners()
    {
        IEnumerable<double[]> corners = [[]];
        foreach (double spread in RigSpread)
            corners = corners.SelectMany(corner => (spread == 0 ? [0] : new double[] { -1, 1 }).Select(side => (double[])[.. corner, side]));
        int least = -Math.Min(Tolerance.DelayCycles, Rig.DelayCycles);
        return from cycles in Enumerable.Range(least, Tolerance.DelayCycles - least + 1).Reverse()
               from corner in corners
               select new Variation([], corner, cycles);
    }

    /// <summary>Stiffness, mass and modulus tune the resonances, so the worst of them may lie between their limits.</summary>
    /// <param name="at">The place whose other coordinates stay.</param>
    /// <param name="finely">Whether to take the steps that a folding wave needs.</param>
    /// <returns>For each of them that varies, places in order across its range.</returns>
    internal IEnumerable<Variation[]> Tunings(Variation at, bool finely = false)
    {
        double[] spread = RigSpread;
        int rigSteps = finely ? 2 * TuningSteps : TuningSteps;
        foreach (int part in (int[])[(int)RigPart.FrameStiffness, (int)RigPart.DriveStiffness, (int)RigPart.RamMass])
        {
            if (part < spread.Length && spread[part] > 0)
                yield return Across(rigSteps, share => at with { Rig = [.. at.Rig[..part], share, .. at.Rig[(part + 1)..]] });
        }

        if (!(Specimens.LeastModulusFactor < 1))
            yield break;

        // In one step, a mode at 1.5 times the sampling frequency moves by an eighth of the distance to the next mode.
        double wanted = finely ? 24 * (1 - Specimens.LeastModulusFactor) * CyclesToCross : 0;
        double[] direction = CoveredSet.Unit(at.Specimen[..^1]);
        yield return Across(
            (int)Math.Clamp(Math.Ceiling(wanted), rigSteps, MostTuningSteps),
            share => at with { Specimen = [.. Array.ConvertAll(direction, x => x * Math.Sqrt(1 - (share * share))), share] });
    }

    /// <summary>The places between the steps from −1 to 1.</summary>
    private static Variation[] Across(int steps, Func<double, Variation> at) => [.. Enumerable.Range(1, steps - 1).Select(i => at((2.0 * i / steps) - 1))];

    private RigModel RigAt(Variation at) => Softened(
        Tolerance.Vary(Rig.Compensated(), part => at.Rig[(int)part], at.ExtraCycles), Math.Max(0, -at.Rig[(int)RigPart.FrameStiffness]));
}

/// <summary>A place among the loops of a <see cref="LoopProblem"/>.</summary>
/// <param name="Specimen">A point of the unit ball, for <see cref="CoveredSet.At"/>.</param>
/// <param name="Rig">Each <see cref="RigPart"/>, from −1 to 1 across its tolerance. The frame's −1 also lies at the soft end of its curve.</param>
/// <param name="ExtraCycles">The delay's departure from nominal.</param>
public sealed record Variation(double[] Specimen, double[] Rig, int ExtraCycles);
