namespace Stressloop.Plant.Materials;

/// <summary>
/// Bergström's hardening, dρ/dε = U √ρ − Ω ρ with σ = σ₀ + α G b √ρ, at every temperature and rate. Both act through the Zener-Hollomon
/// parameter z = ε̇ · exp(Q/R · (1/T − 1/T_ref)) · 1 s, so each value below is the one at the reference temperature and 1/s.
/// </summary>
/// <param name="ReferenceTemperatureC">T_ref.</param>
/// <param name="ActivationEnergyKjMol">Q.</param>
/// <param name="YieldStressMpa">σ₀, the flow stress at zero plastic strain.</param>
/// <param name="YieldExponent">σ₀ grows as z to this power, which is above zero.</param>
/// <param name="HardeningMpa">θ = α G b U / 2, the initial slope of the flow curve.</param>
/// <param name="HardeningExponent">θ grows as z to this power.</param>
/// <param name="Recovery">Ω₀ in Ω = Ω₀ + C z^−m.</param>
/// <param name="ThermalRecovery">C.</param>
/// <param name="RecoveryExponent">m.</param>
/// <param name="Recrystallisation">Null for a metal that only recovers.</param>
public sealed record BergstromParameters(
    double ReferenceTemperatureC,
    double ActivationEnergyKjMol,
    double YieldStressMpa,
    double YieldExponent,
    double HardeningMpa,
    double HardeningExponent,
    double Recovery,
    double ThermalRecovery,
    double RecoveryExponent,
    Recrystallisation? Recrystallisation = null);

/// <summary>
/// Dynamic recrystallisation (DRX). Its volume fraction is X = 1 − exp(−3 ((ε − ε_c) / (ε_s − ε_c))^q), which is 95 % at ε_s.
/// </summary>
/// <param name="CriticalStrain">ε_c, where it starts.</param>
/// <param name="SpanStrain">ε_s − ε_c.</param>
/// <param name="StrainExponent">Both strains grow as z to this power.</param>
/// <param name="AvramiExponent">q, at least 1.</param>
/// <param name="Softening">The share of the hardening that recrystallised grains have lost, from 0 to 1.</param>
public sealed record Recrystallisation(
    double CriticalStrain, double SpanStrain, double StrainExponent, double AvramiExponent, double Softening);
