using Stressloop.Config;
using Stressloop.Controller.Plans;
using Stressloop.Setup.Tables.Steps;

namespace Stressloop.Setup.Tables;

/// <summary>A stroke as the file gives it. <c>RecipePlanner</c> fills in what is left out.</summary>
public sealed record RecipeSettings(
    bool Tension,
    bool? TrueStress,
    double? ContactStressMpa,
    double? GapMm,
    bool FeedForward,
    double MaterialTolerance,
    double RateExtrapolation,
    double? MaxError,
    IReadOnlyList<StepSettings>? Steps)
{
    /// <summary>Null if it is not known.</summary>
    public double? StallForceKn { get; init; }

    /// <summary>The position that the approach before the first touch reaches.</summary>
    public double ApproachedMm => Math.Max(
        0, Steps?.TakeWhile(step => step.Kind != StepKind.Touch).Where(step => step.Kind == StepKind.Approach).Max(step => step.UntilPositionMm) ?? 0);
}

/// <summary>The <c>[recipe]</c> table.</summary>
internal static class RecipeTable
{
    private static readonly Key<bool> Tension = Key.WithDefault(
        "loading", Shape.Choice(("compression", false), ("tension", true)), false, "Whether loading shortens or lengthens the specimen.");

    private static readonly Key<bool?> TrueStress = Key.OptionalValue(
        "stress",
        Shape.Choice(("true", true), ("engineering", false)),
        "Force over the present area, or over the initial one. Absent: true for a metal.",
        "\"true\"");

    private static readonly Key<double?> Contact = Key.OptionalValue(
        "contact_stress_mpa",
        Shape.Above(0, 1e5),
        "The reading that means contact; keep it clear of the noise. Absent: 5 % of the target.",
        "3");

    private static readonly Key<double?> Gap = Key.OptionalValue(
        "gap_mm", Shape.Number(0, 1e4), "The position at which contact is expected; contact elsewhere trips. Absent: 0.2 mm past the approach, unchecked.",
            "1.2");

    private static readonly Key<bool> FeedForward = Key.WithDefault(
        "feed_forward", Shape.Flag, true, "Adds the velocity that the flow curves predict.");

    private static readonly Key<double> MaterialTolerance = Key.WithDefault(
        "material_tolerance_percent",
        Shape.Number(0, 50),
        10,
        "How much softer or harder than [material] a specimen can be. A wider [uncertainty] overrides it.");

    private static readonly Key<double> RateExtrapolation = Key.WithDefault(
        "rate_extrapolation",
        Shape.Number(1, 1e6),
        1,
        "The factor by which the strain rate may leave its fitted range.");

    private static readonly Key<double?> MaxError = Key.OptionalValue(
        "max_error_percent",
        Shape.Above(0, 100),
        "Refuse the recipe if a simulated hold or profile misses its stress by more than this.",
        "2");

    private static readonly Key<double?> StallForce = Key.OptionalValue(
        "stall_force_kn",
        Shape.Above(0, 1e7),
        "Supply pressure times piston area, so that the first hit allows for the flow lost under load. Absent: later hits learn it.",
        "130");

    private static readonly Key<IReadOnlyList<StepEntry>?> Steps = Key.Optional(
        "steps", Shape.List(StepKeys.Step, 1, 100), "The steps in order. Absent: touch, ramp to the target, hold it, unload.");

    private static readonly TableShape<RecipeSettings> Recipe = Shape.Table(
        [Tension, TrueStress, Contact, Gap, FeedForward, MaterialTolerance, RateExtrapolation, MaxError, StallForce, Steps],
        t => new RecipeSettings(
            t.Get(Tension), t.Get(TrueStress), t.Get(Contact), t.Get(Gap), t.Get(FeedForward),
            t.Get(MaterialTolerance) / 100, t.Get(RateExtrapolation), t.Get(MaxError) / 100, t.Get(Steps) is { } entries ? Repeat.WriteOut(entries, t) : null)
        {
            StallForceKn = t.Get(StallForce),
        });

    public static Key<RecipeSettings?> Root { get; } = Key.Optional(
        "recipe", Recipe, "The steps of a forming stroke. Absent: a metal gets the default steps, and a linear material holds its target.");

    /// <summary>What an empty table means.</summary>
    public static RecipeSettings Defaults { get; } = ConfigFile.Parse("", "recipe", Recipe);

    /// <summary>Rules that relate this table to others; they see the whole file.</summary>
    internal static IEnumerable<Action<Table>> Rules =>
        [LinearMaterialOnlyFollowsStress, MetalIsTouchedFirst, MetalStepsEnd, CyclesKeepTheirSign, CyclesCanBeSampled, MetalIsOneShortPiece,
            HitsCanBePlanned];

    /// <summary>The recipe with its forces turned into readings.</summary>
    internal static RecipeSettings? Read(Table root)
    {
        var recipe = root.Get(Root);
        return recipe?.Steps?.Any(step => step.InForce) != true
            ? recipe
            : recipe with { Steps = [.. recipe.Steps.Select(step => step.On(root.Get(SpecimenTable.Root).Bar.AreaMm2))] };
    }

    /// <summary>The steps as they run, so a repeated one comes several times.</summary>
    internal static IEnumerable<(string Path, StepSettings Step)> StepsOf(Table root) =>
        (root.Get(Root)?.Steps ?? []).Select(step => (FormattableString.Invariant($"recipe.steps[{step.Number}]"), step));

    private static void LinearMaterialOnlyFollowsStress(Table root)
    {
        const string Why = "needs a metal, since a linear material has no shape that changes; choose another `material.model`, or";
        if (MaterialTable.IsMetal(root) || root.Get(Root) is not { } recipe)
            return;
        if (recipe.TrueStress == true)
            root.Refuse("recipe.stress", $"{Why} write \"engineering\"");
        if (recipe.Steps is null)
            root.Refuse(Root, "has no steps, and the default ones are for a metal; add [[recipe.steps]], or remove the table");
        foreach (var (path, step) in StepsOf(root).Distinct())
        {
            if (!(step.ControlsStress || step.Kind == StepKind.Unload) || (step.UntilStrain ?? step.ByStrain) is not null || step.BacksAway)
                root.Refuse(path, $"{Why} keep to ramp, hold, profile, cycles in stress and unload, ended by time or position");
        }
    }

    private static void MetalIsTouchedFirst(Table root)
    {
        var (contact, refused) = (ContactState.Clear, new HashSet<string>());
        foreach (var (path, step) in StepsOf(root).Where(_ => MaterialTable.IsMetal(root)))
        {
            if (!contact.Allows(step, root.Get(Root)!.ApproachedMm) && refused.Add(path))
                root.Refuse(path, "may begin with the ram clear of the specimen; put a step with `do = \"touch\"` before it");
            contact = contact.After(step);
        }
    }

    private static void MetalStepsEnd(Table root)
    {
        var steps = StepsOf(root).ToList();
        foreach (var (path, step) in (MaterialTable.IsMetal(root) ? steps : steps.SkipLast(1)).Distinct())
        {
            bool pullsApart = step.UntilFracture && root.Get(Root)!.Tension && step.StrainRatePerS + (step.VelocityMmS ?? 0) > 0;
            if (step.Kind.Traits().NeedsAnEnd && !step.HasEnd && !pullsApart)
                root.Refuse(path, $"{(step.UntilFracture ? "may never end" : "never ends")}; add `until_strain`, `until_time_s` or `until_position_mm`");
        }
    }

    // Whether a smaller swing takes all the load off depends on the metal, and the controller trips if it does.
    private static void CyclesKeepTheirSign(Table root)
    {
        bool isLoaded = false;
        foreach (var (path, step) in StepsOf(root).Distinct())
        {
            if (step.Wave is { Of: ControlMode.Strain, Low: < 0 } wave
                && (!isLoaded || -wave.Low * root.Get(SpecimenTable.Root).Bar.Segments[0].ModulusMpa > MachineFile.LimitsOf(root)?.StressMpa))
            {
                root.Refuse($"{path}.strain", "goes back past zero load, and reversed load is not offered; raise the lower peak, or load the specimen first");
            }

            isLoaded |= step.Kind.Traits().Works;
        }
    }

    private static void HitsCanBePlanned(Table root)
    {
        const int MostHits = 30;
        const double LongestGatheringS = 0.4;
        var hits = StepsOf(root).Where(each => each.Step.Kind == StepKind.Hit).ToList();
        if (hits.Count == 0)
            return;
        if (root.Get(Root)!.Tension)
            root.Refuse(hits[0].Path, "needs a run-up, which grips do not give; in tension write `do = \"strain_rate\"`");
        else if (root.Get(HalTable.Root)?.Wiring is { } wiring && root.Get(RigTable.Root) is { } rig && !WiringRules.MeasuresPosition(wiring, rig.Model.Driven))
            root.Refuse(hits[0].Path, "stops on the rams' position, and no sensor measures that; bind one, or write `do = \"strain_rate\"`");
        if (hits.Count > MostHits)
            root.Refuse(hits[MostHits].Path, $"makes more than {MostHits} hits; write fewer");

        var (path, fastest) = hits.MaxBy(each => each.Step.StrainRatePerS);
        double leastMmS2 = fastest.StrainRatePerS * root.Get(SpecimenTable.Root).Bar.LengthMm / LongestGatheringS;
        if (MachineFile.LimitsOf(root)?.AccelerationMmS2 < leastMmS2)
        {
            string least = TomlText.Number(Math.Ceiling(leastMmS2));
            root.Refuse($"{path}.rate_per_s", $"is out of a run-up's reach; lower it, or raise `limits.acceleration_mm_s2` to well over {least}");
        }

        // The first pass of a repeat has no hit before it, and the later ones have.
        if (hits[0].Step.PauseS is not null && hits.Count(each => each.Path == hits[0].Path) == 1)
            root.Refuse($"{hits[0].Path}.pause_s", "counts from the hit before, and this is the first; move it to the next");
    }

    private static void CyclesCanBeSampled(Table root)
    {
        const int LeastSamples = 20;
        double mostHz = 1e6 / (LeastSamples * root.Get(ControlTable.Root).PeriodUs);
        foreach (var (path, _) in StepsOf(root).Distinct().Where(each => each.Step.Wave?.FrequencyHz > mostHz))
            root.Refuse($"{path}.frequency_hz", FormattableString.Invariant($"leaves fewer than {LeastSamples} samples to a cycle; write at most {mostHz:G4}"));
    }

    private static void MetalIsOneShortPiece(Table root)
    {
        if (!MaterialTable.IsMetal(root))
            return;
        var specimen = root.Get(SpecimenTable.Root).Bar;
        if (specimen.Segments.Count > 1)
            root.Refuse("specimen.steps", "cannot be formed, since its parts have no common strain; describe the gauge length alone");
        else if (specimen.TransitS > root.Get(ControlTable.Root).PeriodS)
            root.Refuse(SpecimenTable.Root, FormattableString.Invariant(
                $"takes a wave {specimen.TransitS * 1e6:0} µs to cross, but a metal is simulated without waves, ")
                + "which needs that to be less than `control.period_us`; check the modulus and the density");
    }
}
