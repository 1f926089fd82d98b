using Stressloop.Config;
using Stressloop.Plant.Materials;

namespace Stressloop.Setup.Tables.Materials;

/// <summary>The keys of <c>model = "bergstrom"</c> and <c>model = "drx"</c>. Their bounds keep the stress rising with the rate.</summary>
internal static class BergstromKeys
{
    private static readonly Shape<double> Exponent = Shape.Number(0, 1);

    private static readonly Key<double> Reference = Key.Required(
        "reference_temperature_c", FormingTemperature.Celsius, "T_ref. The values below hold here, at a rate of 1/s, where z = 1.", "1100");

    private static readonly Key<double> Activation = Key.Required(
        "activation_energy_kj_mol", Shape.Number(0, 1500), "Q in z = rate · exp(Q/R · (1/T − 1/T_ref)).", "270");

    private static readonly Key<double> Yield = Key.Required(
        "yield_stress_mpa", Shape.Number(1e-3, 1e5), "σ₀, the flow stress at zero plastic strain.", "26");

    private static readonly Key<double> YieldExponent = Key.Required(
        "yield_exponent", Shape.Number(1e-3, 1), "σ₀ grows as z to this power.", "0.18");

    private static readonly Key<double> Hardening = Key.Required(
        "hardening_mpa", Shape.Number(0, 1e7), "θ, the initial slope of the flow curve.", "900");

    private static readonly Key<double> HardeningExponent =
        Key.Required("hardening_exponent", Exponent, "θ grows as z to this power.", "0.1");

    private static readonly Key<double> Recovery = Key.Required(
        "recovery", Shape.Number(1e-3, 1e5), "Ω₀ in the dynamic recovery Ω = Ω₀ + C z^−m.", "15");

    private static readonly Key<double> ThermalRecovery =
        Key.Required("thermal_recovery", Shape.Number(0, 1e5), "C in Ω = Ω₀ + C z^−m.", "12");
    private static readonly Key<double> RecoveryExponent = Key.Required("recovery_exponent", Exponent, "m in Ω = Ω₀ + C z^−m.", "0.05");

    private static readonly Key<double> Critical = Key.Required(
        "critical_strain", Shape.Number(0, 100), "ε_c, the strain at which recrystallisation starts.", "0.25");

    private static readonly Key<double> Span = Key.Required(
        "recrystallisation_strain", Shape.Number(1e-3, 100), "ε_s − ε_c, the further strain until 95 % has recrystallised.", "0.7");

    private static readonly Key<double> StrainExponent = Key.Required(
        "recrystallisation_exponent", Exponent, "ε_c and ε_s grow as z to this power.", "0.18");

    private static readonly Key<double> Avrami =
        Key.Required("avrami_exponent", Shape.Number(1, 6), "q, the shape of the softening.", "1.5");

    private static readonly Key<double> Softening = Key.Required(
        "softening", Shape.Number(0, 1), "The share of the hardening that recrystallised grains have lost.", "0.35");

    private static readonly Key<(double Min, double Max)> FittedTemperature = Key.Required(
        "fitted_temperature_c", Interval(FormingTemperature.Celsius), "The lowest and highest temperature of the data.", "[1000, 1200]");

    private static readonly Key<(double Min, double Max)> FittedRate = Key.Required(
        "fitted_rate_per_s", Interval(FlowTableKeys.Rate), "The lowest and highest strain rate of the data.", "[0.1, 10]");

    private static readonly Key<double> FittedStrain = Key.Required(
        "fitted_strain", Shape.Above(0, 100), "The true strain that the data reach.", "1.1");

    private static readonly Key[] Common =
    [
        FormingTemperature.Key, FittedTemperature, FittedRate, FittedStrain, Reference, Activation, Yield, YieldExponent, Hardening,
        HardeningExponent, Recovery, ThermalRecovery, RecoveryExponent,
    ];

    public static TableShape<MaterialSettings> Recovering { get; } = Shape.Table(Common, t => Build(t, null), WithinTheFit);

    public static TableShape<MaterialSettings> Recrystallising { get; } = Shape.Table(
        [.. Common, Critical, Span, StrainExponent, Avrami, Softening],
        t => Build(t, new Recrystallisation(t.Get(Critical), t.Get(Span), t.Get(StrainExponent), t.Get(Avrami), t.Get(Softening))),
        WithinTheFit);

    private static Shape<(double Min, double Max)> Interval(Shape<double> each) => Shape.List(each, 2, 2)
        .Select(pair => pair[0] <= pair[1] ? (pair[0], pair[1]) : throw new FormatException("runs backwards; write the lower value first"));

    private static void WithinTheFit(Table t) =>
        FormingTemperature.RefuseOutside(t, t.Get(FittedTemperature).Min, t.Get(FittedTemperature).Max);

    private static MaterialSettings Build(Table t, Recrystallisation? recrystallisation)
    {
        var parameters = new BergstromParameters(
            t.Get(Reference), t.Get(Activation), t.Get(Yield), t.Get(YieldExponent), t.Get(Hardening), t.Get(HardeningExponent),
            t.Get(Recovery), t.Get(ThermalRecovery), t.Get(RecoveryExponent), recrystallisation);
        var range = new FlowRange(t.Get(FittedStrain), t.Get(FittedRate).Min, t.Get(FittedRate).Max);
        double temperature = t.Get(FormingTemperature.Key);
        return new MaterialSettings(0, new BergstromLaw(parameters, temperature, range), temperature)
        {
            DataC = t.Get(FittedTemperature),
            FlowAt = celsius => new BergstromLaw(parameters, Math.Max(celsius, FormingTemperature.LowestC), range),
        };
    }
}
