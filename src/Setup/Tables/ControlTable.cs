using Stressloop.Config;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Plant;

namespace Stressloop.Setup.Tables;

public sealed record ControlSettings(double TargetStressMpa, int PeriodUs, Ends? Kappa, Ends? GainMmSPerMpa, double? MuHatPerS, double MinGainMargin)
{
    /// <summary>k_i. When absent it is designed for a metal, and zero for a linear material.</summary>
    public double? IntegralGainMmS2PerMpa { get; init; }

    /// <summary>Time constant of the controller's filter on the readings; 0 for none.</summary>
    public double FilterTimeS { get; init; }

    /// <summary>The notch that the file gives; null for none.</summary>
    public Notch? Notch { get; init; }

    /// <summary>Whether the file leaves the notch to the design.</summary>
    public bool DesignsNotch { get; init; } = true;

    /// <summary>How much brisker than designed the loops are to be.</summary>
    public double Briskness { get; init; } = 1;

    /// <summary>Whether the file gives the stress loop other gains than those that would be designed.</summary>
    public bool IsTuned => (Kappa ?? GainMmSPerMpa) is not null || IntegralGainMmS2PerMpa is not null || Briskness != 1;

    /// <summary>Null unless the file gives the target as a force. <see cref="TargetStressMpa"/> is then its reading.</summary>
    public double? TargetForceKn { get; init; }

    /// <summary>K of the loops on position and strain. Null to have it designed, and 0 to leave them open.</summary>
    public double? PositionGainPerS { get; init; }

    public double PeriodS => PeriodUs * 1e-6;

    /// <summary>The gain that the file gives, either way; null when it is to be designed.</summary>
    public Ends? GainOn(Bar bar) => Kappa is { } kappa ? bar.GainOf(kappa) : GainMmSPerMpa;

    /// <summary>The law at this cycle time, with the integrator and the filters that the file gives.</summary>
    public LawPlan Sampled(LawPlan law) => law.Sampled(PeriodS, IntegralGainMmS2PerMpa ?? 0, FilterTimeS) with { Notch = Notch };

    /// <summary>With the gains and filters of the stress loop left to the design.</summary>
    public ControlSettings Untuned() =>
        this with { Kappa = null, GainMmSPerMpa = null, IntegralGainMmS2PerMpa = null, FilterTimeS = 0, Notch = null, DesignsNotch = true, Briskness = 1 };
}

/// <summary>The <c>[control]</c> table.</summary>
internal static class ControlTable
{
    private static readonly Key<double?> Target = Key.OptionalValue(
        "target_stress_mpa", Shape.Above(0, 1e5), "The stress to hold, p*; positive loads the specimen. A metal needs it only if a step aims at it.", "70");

    private static readonly Key<double?> TargetForce = Key.OptionalValue(
        "target_force_kn", Shape.Above(0, 1e6), "Or the target as a force, whatever the specimen's area.", "5");

    private static readonly Key<double?> PositionGain = Key.OptionalValue(
        "position_gain_per_s",
        Shape.Number(0, 1e5),
        "The gain K of the loops on position and strain; 0 leaves them open. Absent: designed.",
        "20");

    private static readonly Key<int> Period = Key.WithDefault("period_us", PeriodShape, 1000, "The cycle time T.");

    private static readonly Key<Ends?> Kappa = Key.OptionalValue(
        "kappa", Pair(Shape.Above(-1, 1)), "The gain as the reflection κ of each end, left and right; 1 is no feedback.", "[0.8, 0.8]");

    private static readonly Key<Ends?> Gain = Key.OptionalValue(
        "gain_mm_s_per_mpa", Pair(Shape.Number(0, 1e6)), "The gain k of each end. Without this or kappa, the gain is designed.", "[11.1, 11.1]");

    private static readonly Key<double?> Integral = Key.OptionalValue(
        "integral_gain_mm_s2_per_mpa", Shape.Number(0, 1e9), "The integral gain k_i. Absent: designed for a metal and for a real drive, else none.", "0.5");

    private static readonly Key<double> Filter = Key.WithDefault(
        "filter_ms", Shape.Number(0, 1e4), 0, "A first-order filter on the readings, against noise. At 0, the design adds one if a ram's resonance needs it.");

    private static readonly Key<double> Briskness = Key.WithDefault(
        "briskness", Shape.Number(0.1, 10), 1, "Multiplies the designed gains, and by its square the integral gains, as far as the loop stays certified.");

    private static readonly Key<double?> NotchHz = Key.OptionalValue(
        "notch_hz",
        Shape.Number(0, 1e5),
        "The frequency that a notch takes out of the readings; 0 for none. Absent: designed gains get one if a ram's resonance needs it.",
        "210");

    private static readonly Key<double?> NotchWidth = Key.OptionalValue(
        "notch_width_hz", Shape.Above(0, 1e5), "The notch's width at −3 dB. Absent: its frequency.", "200");

    private static readonly Key<double?> MuHat = Key.OptionalValue(
        "mu_hat_per_s", Shape.Above(0, 1e9), "Theorem 1's μ̂, used with h = 1. When absent, both are optimised.", "0.25");

    private static readonly Key<double> MinGainMargin = Key.WithDefault(
        "min_gain_margin", Shape.Number(1, 100), 2, "The factor on all gains that the nominal loop must bear.");

    public static Key<ControlSettings> Root { get; } = Key.Defaulted(
        "control",
        Shape.Table(
            [Target, TargetForce, Period, Briskness, Kappa, Gain, Integral, Filter, NotchHz, NotchWidth, PositionGain, MuHat, MinGainMargin],
            t => new ControlSettings(t.Get(Target) ?? double.NaN, t.Get(Period), t.Get(Kappa), t.Get(Gain), t.Get(MuHat), t.Get(MinGainMargin))
            {
                IntegralGainMmS2PerMpa = t.Get(Integral),
                FilterTimeS = t.Get(Filter) / 1e3,
                Notch = t.Get(NotchHz) is > 0 and double hz ? Notch.At(hz, t.Get(NotchWidth) ?? hz, t.Get(Period) * 1e-6) : null,
                DesignsNotch = !t.Has(NotchHz),
                Briskness = t.Get(Briskness),
                TargetForceKn = t.Get(TargetForce),
                PositionGainPerS = t.Get(PositionGain),
            },
            OneWayOfGivingTheGain,
            BrisknessIsForDesignedGains,
            NotchCanBeSampled,
            t => t.RefuseSecondOf(Target, TargetForce)),
        "The target, the cycle and the gain.");

    /// <summary>Rules that relate this table to others; they see the whole file.</summary>
    internal static IEnumerable<Action<Table>> Rules => [NoGainWithoutARam];

    internal static Shape<int> PeriodShape => Shape.Whole(20, 1_000_000);

    internal static Shape<Ends> Pair(Shape<double> each) => Shape.List(each, 2, 2).Select(pair => new Ends(pair[0], pair[1]));

    /// <summary>The target in MPa, if the file gives one in either way.</summary>
    internal static double? TargetOf(Table root) => root.Get(Root) switch
    {
        { TargetForceKn: { } kn } => 1e3 * kn / root.Get(SpecimenTable.Root).Bar.AreaMm2,
        var control => double.IsNaN(control.TargetStressMpa) ? null : control.TargetStressMpa,
    };

    /// <summary>The key by which the file gives it.</summary>
    internal static string TargetKey(Table root) => $"control.{(root.Get(Root).TargetForceKn is null ? Target : TargetForce).Name}";

    private static void OneWayOfGivingTheGain(Table t)
    {
        if (t.Has(Kappa) && t.Has(Gain))
            t.Refuse(Gain, $"says the same as `{Kappa.Name}`; keep one of them, or neither to have the gain designed");
    }

    private static void BrisknessIsForDesignedGains(Table t)
    {
        if (t.Get(Briskness) != 1 && Array.Find<Key>([Kappa, Gain, Integral], t.Has) is { } given)
            t.Refuse(Briskness, $"changes designed gains, and `{given.Name}` is given; keep one of them");
    }

    private static void NotchCanBeSampled(Table t)
    {
        double highestHz = Math.Floor(1e3 * Notch.HighestShareOfRate * 1e6 / t.Get(Period)) / 1e3;
        foreach (var key in new[] { NotchHz, NotchWidth }.Where(key => t.Get(key) > highestHz))
            t.Refuse(key, FormattableString.Invariant($"is too high for a cycle of {t.Get(Period)} µs; write at most {highestHz}"));
        if (t.Has(NotchWidth) && !(t.Get(NotchHz) > 0))
            t.Refuse(NotchWidth, $"is the width of no notch; give `{NotchHz.Name}` a frequency, or remove it");
    }

    private static void NoGainWithoutARam(Table root)
    {
        var control = root.Get(Root);
        var driven = RigTable.DrivenOf(root);
        if (control.GainOn(root.Get(SpecimenTable.Root).Bar) is { } gain && gain != gain.Only(driven))
        {
            var (key, none) = control.Kappa is null ? (Gain, 0) : (Kappa, 1);
            root.Refuse(
                $"control.{key.Name}", $"gives feedback to the {(driven == DrivenEnds.Left ? "right" : "left")} end, which has no ram; write {none} there");
        }
    }
}
