using System.Text.RegularExpressions;

namespace Stressloop.Fit.Reading;

/// <summary>A role that a column could fill. Of several for one role, the highest rank is the best measurement of it.</summary>
internal readonly record struct Meaning(Role Role, int Rank)
{
    public bool IsLoad => Role is Role.Stress or Role.Force;

    public bool IsDeformation => Role is Role.Strain or Role.Travel;
}

/// <summary>The words by which test machines name their channels, in English, German and a little French and Spanish.</summary>
internal static partial class Vocabulary
{
    /// <summary>The rank of a column that only its unit gives away.</summary>
    public const int ByUnitAlone = 0;

    /// <summary>The rank of a column whose name says no more than its role.</summary>
    public const int Plain = 2;

    /// <summary>The rank of a travel or a temperature that is the machine's rather than the specimen's.</summary>
    public const int OfTheMachine = Plain - 1;

    /// <summary>The rank of a travel that is named as an extensometer's.</summary>
    public const int OfAGauge = Plain + 2;

    /// <summary>Lower-case words with single spaces between them, and umlauts spelt out.</summary>
    public static string Fold(string text) => NotAWord().Replace(CamelHump().Replace(text, " ").ToLowerInvariant(), " ").Trim()
        .Replace("ä", "ae", StringComparison.Ordinal).Replace("ö", "oe", StringComparison.Ordinal)
        .Replace("ü", "ue", StringComparison.Ordinal).Replace("ß", "ss", StringComparison.Ordinal).Replace('é', 'e').Replace('ó', 'o');

    public static Meaning? MeaningOf(string words, string unitText)
    {
        var dimension = Unit.Find(unitText)?.Dimension;
        if (NotAChannel().IsMatch(words))
            return null;
        if (RoleByName(words, dimension) is not { } role)
            return RoleByUnit(dimension, words, unitText) is { } byUnit ? new Meaning(byUnit, ByUnitAlone) : null;
        bool unitFits = dimension is null || dimension == Unit.DimensionOf(role) || role == Role.Name || unitText == "-";
        return unitFits ? new Meaning(role, RankOf(role, words)) : null;
    }

    public static Measure? MeasureOf(Heading heading) =>
        TrueWords().IsMatch(heading.Words) ? Measure.True : EngineeringWords().IsMatch(heading.Words) ? Measure.Engineering : null;

    public static bool IsPlastic(Heading heading) => PlasticWords().IsMatch(heading.Words);

    public static bool IsQualifier(string words) =>
        TrueWords().IsMatch(words) || EngineeringWords().IsMatch(words) || SpecimenWords().IsMatch(words) || MachineTravel().IsMatch(words);

    public static bool IsSummary(ReadOnlySpan<char> cell) => SummaryWords().IsMatch(cell);

    public static bool MayBeAChannel(Heading heading) => !NotAChannel().IsMatch(heading.Words);

    public static bool NamesPeaks(string text) => PeakWords().IsMatch(Fold(text));

    /// <summary>The kind of test that the text names, if it names only one.</summary>
    public static TestKind? TestKindIn(string words) => (CompressionWords().IsMatch(words), TensionWords().IsMatch(words)) switch
    {
        (true, false) => TestKind.Compression,
        (false, true) => TestKind.Tension,
        _ => null,
    };

    // The name says load or deformation, and the unit says which kind: "Extension (%)" is a strain.
    private static Role? RoleByName(string words, Dimension? dimension) => words switch
    {
        _ when StrainRateWords().IsMatch(words) => Role.Rate,
        _ when OtherRateWords().IsMatch(words) => null,
        "t" when dimension == Dimension.Time => Role.Time,
        _ when dimension == Dimension.Temperature && TemperatureSymbol().IsMatch(words) => Role.Temperature,
        _ when TimeWords().IsMatch(words) => Role.Time,
        _ when TemperatureWords().IsMatch(words) => Role.Temperature,
        _ when StressWords().IsMatch(words) => dimension == Dimension.Force ? Role.Force : Role.Stress,
        _ when ForceWords().IsMatch(words) && dimension != Dimension.Length => dimension == Dimension.Stress ? Role.Stress : Role.Force,
        _ when StrainWords().IsMatch(words) => dimension == Dimension.Length ? Role.Travel : dimension == Dimension.Rate ? Role.Rate : Role.Strain,
        _ when GaugeTravel().IsMatch(words) || TravelWords().IsMatch(words) || MachineTravel().IsMatch(words) =>
            dimension == Dimension.Ratio ? Role.Strain : Role.Travel,
        _ when SpecimenWords().IsMatch(words) && dimension is null or Dimension.Ratio => Role.Name,
        _ => null,
    };

    private static Role? RoleByUnit(Dimension? dimension, string words, string unitText) => dimension switch
    {
        Dimension.Force => Role.Force,
        Dimension.Stress => Role.Stress,
        Dimension.Length => Role.Travel,
        Dimension.Time => Role.Time,
        Dimension.Rate => Role.Rate,

        // A bare C, F or K may be the name of a channel.
        Dimension.Temperature when unitText.Length > 1 && !OtherHeat().IsMatch(words) => Role.Temperature,
        _ => null,
    };

    private static int RankOf(Role role, string words) => role switch
    {
        Role.Strain when PlasticWords().IsMatch(words) => Plain + 2,
        Role.Stress or Role.Strain when TrueWords().IsMatch(words) => Plain + 1,
        Role.Stress or Role.Strain when EngineeringWords().IsMatch(words) => Plain - 1,
        Role.Travel when GaugeTravel().IsMatch(words) => OfAGauge,
        Role.Travel when MachineTravel().IsMatch(words) => OfTheMachine,
        Role.Travel when SpecimenTravel().IsMatch(words) => Plain + 1,
        Role.Temperature when OtherHeat().IsMatch(words) => OfTheMachine,
        Role.Temperature when SpecimenHeat().IsMatch(words) => Plain + 1,
        _ => Plain,
    };

    [GeneratedRegex(@"[^\p{L}\p{N}]+")]
    private static partial Regex NotAWord();

    [GeneratedRegex(@"(?<=\p{Ll}{2})(?=\p{Lu})")]
    private static partial Regex CamelHump();

    // Results, set points and what is measured across the specimen.
    [GeneratedRegex(@"\b(max\w*|minimum|peak|yield|ultimate|modulus|(at|bei) \w+|set ?point|command|cmd|target|soll\w*|limit|error|std|"
        + @"transverse|lateral|radial|quer\w*|width|thickness|diameter|breite\w*|dicke|durchmesser|ambient|room|elastic|rise)\b")]
    private static partial Regex NotAChannel();

    [GeneratedRegex(
        @"strain ?rate|^rate$|dehn(ungs)?rate|(umform|dehn|formaenderungs)geschw|(phi|eps\w*|^e) ?(dot|punkt)|vitesse de deformation")]
    private static partial Regex StrainRateWords();

    [GeneratedRegex(@"rate\b|speed|velocity|geschw|vitesse")]
    private static partial Regex OtherRateWords();

    [GeneratedRegex(@"\b(time|timestamp|elapsed|temps|tiempo|seconds)\b|zeit\b|zeitstempel")]
    private static partial Regex TimeWords();

    [GeneratedRegex(@"\btemp?\d*\b|temperatur|^tc ?\d*\b|thermo(couple|element|meter|par)|\bpyro|termopar")]
    private static partial Regex TemperatureWords();

    [GeneratedRegex(@"^(t|t[ce]|θ|ϑ|theta) ?\d*$|^(ir|specimen|sample|probe)\b")]
    private static partial Regex TemperatureSymbol();

    // Whatever else is measured in degrees, or only asked for, stands in for the specimen's temperature only if that is missing.
    [GeneratedRegex(@"furnace|oven|chamber|ofen|kammer|\b(four|horno|dies?|anvil|platen|jaw|tool|grip|oil|oel|water|zone|cell|cjc?)\b|werkzeug|wasser|"
        + @"cool|kuehl|junction|heater|heiz|\b(set|sp|demand|program\w*|nominal|consigne)\b")]
    private static partial Regex OtherHeat();

    [GeneratedRegex(@"^tc ?\d*\b|\b(specimen|sample|probe)")]
    private static partial Regex SpecimenHeat();

    [GeneratedRegex(@"stress|spannung|sigma|σ|^k ?f\b|contrainte|esfuerzo")]
    private static partial Regex StressWords();

    [GeneratedRegex(@"force|\bload|kraft|^(f|last)$|belastung|\b(charge|fuerza|carga)\b")]
    private static partial Regex ForceWords();

    [GeneratedRegex(@"strain|dehnung|stauchung|umformgrad|\b(eps\w*|phi)\b|ε|φ|ϕ")]
    private static partial Regex StrainWords();

    [GeneratedRegex(@"extensomet|clip|\b[lc] ?gauge|standard ?(travel|weg)|feinweg")]
    private static partial Regex GaugeTravel();

    [GeneratedRegex(@"travel|displ|\bdisp\b|extension|elongation|deforma[tc]ion|deflection|weg\b|verlaengerung|laengenaenderung|verformung|"
        + @"deplacement|allongement|desplazamiento|lvdt|^(d|δ|delta) ?l$|change in length")]
    private static partial Regex TravelWords();

    // Beside a plain travel or displacement, these are measured on the specimen.
    [GeneratedRegex(@"deforma[tc]ion|elongation|allongement|verlaengerung|laengenaenderung|dehnung|strain")]
    private static partial Regex SpecimenTravel();

    [GeneratedRegex(@"peaks? (and )?valley|\bvalleys?\b|\b(max min|min max)\b|spitzen?( ?wert| tal)|umkehrpunkt|extremwert")]
    private static partial Regex PeakWords();

    [GeneratedRegex(@"cross ?head|traverse|stroke|position|\b(jaw|ram|hub|course)\b|ma(s)?chine|actuator|piston|kolben|stempel")]
    private static partial Regex MachineTravel();

    [GeneratedRegex(@"^(file|specimen|sample|test|curve|run|repeat|replicate|experiment|datei|proben?|versuchs?|kurve)"
        + @" ?(name|id|no|nr|number|nummer|label|\d+)?$|^(name|id|label)$")]
    private static partial Regex SpecimenWords();

    [GeneratedRegex(@"\b(true|wahre?r?|log\w*|flow|vraie|k ?f|phi)\b|fliess|umformgrad|φ|ϕ")]
    private static partial Regex TrueWords();

    [GeneratedRegex(@"\b(eng\w*|nominal\w*|nenn\w*|techn\w*|tensile|compressive)\b")]
    private static partial Regex EngineeringWords();

    [GeneratedRegex(@"plasti|umformgrad")]
    private static partial Regex PlasticWords();

    [GeneratedRegex(@"compress|upset|stauch|druckversuch")]
    private static partial Regex CompressionWords();

    [GeneratedRegex(@"\btensi(le|on)\b|\bzug|\btraction\b")]
    private static partial Regex TensionWords();

    [GeneratedRegex(@"^(totals?|sum|summe|gesamt|mean|average|mittelwert|min(imum)?|max(imum)?)\b:?$", RegexOptions.IgnoreCase)]
    private static partial Regex SummaryWords();
}
