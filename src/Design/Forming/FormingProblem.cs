using Stressloop.Controller;
using Stressloop.Controller.Plans;
using Stressloop.Design.Loop;
using Stressloop.Hal;
using Stressloop.Plant;
using Stressloop.Plant.Forming;
using Stressloop.Plant.Materials;

namespace Stressloop.Design.Forming;

/// <summary>A stroke to be designed: what is formed, how, on which rig, and what the user has already decided.</summary>
public sealed record FormingProblem
{
    /// <summary>The mean specimen.</summary>
    public required Billet Billet { get; init; }

    /// <summary>Whether its flow law is only a stand-in. The gains are then those of the elastic specimen, which is the stiffest.</summary>
    public bool IsUntested { get; init; }

    /// <summary>The specimens that the certificate covers. Their field is the factor on the flow stress.</summary>
    public required CoveredSet Specimens { get; init; }

    /// <summary>How much softer and harder a whole specimen may be, as a fraction.</summary>
    public required double MaterialTolerance { get; init; }

    public required RecipePlan Recipe { get; init; }

    public required RigModel Rig { get; init; }

    public required RigTolerance Tolerance { get; init; }

    public required Limits Limits { get; init; }

    public required double PeriodS { get; init; }

    public required double MinGainMargin { get; init; }

    public double FilterTimeS { get; init; }

    /// <summary>Null for none.</summary>
    public Notch? Notch { get; init; }

    /// <summary>Whether designed gains may get a notch.</summary>
    public bool DesignsNotch { get; init; }

    /// <summary>The factor that is wanted of <see cref="Loop.Briskness"/>.</summary>
    public double Briskness { get; init; } = 1;

    /// <summary>The factor by which the strain rate may leave the fitted range.</summary>
    public double RateExtrapolation { get; init; } = 1;

    /// <summary>Null to have it designed.</summary>
    public Ends? GivenGain { get; init; }

    /// <summary>Null to have it designed.</summary>
    public double? GivenIntegralGain { get; init; }

    /// <summary>K of the loops on position and strain. Null to have it designed, and 0 to leave them open.</summary>
    public double? GivenMotionGain { get; init; }

    /// <summary>Whether every driven ram has a position sensor.</summary>
    public bool MeasuresPosition { get; init; } = true;

    /// <summary>Null if the strain is estimated from the rams' travel.</summary>
    public Extensometer? Extensometer => Billet.Extensometer;

    /// <summary>The flow stress of the mean, the softest and the hardest specimen, relative to the mean.</summary>
    public IReadOnlyList<double> Strengths => MaterialTolerance > 0 ? [1, 1 - MaterialTolerance, 1 + MaterialTolerance] : [1];

    /// <summary>The reading up to which the machine was measured; infinity for a rig that was typed in.</summary>
    public double MeasuredUpToMpa { get; init; } = double.PositiveInfinity;

    /// <summary>Free travel is slowed, so that it would take this long to reach a limit. Null if it keeps its speeds.</summary>
    public double? SlowedForS { get; init; }

    /// <summary>The force at which the valve passes no flow; null if it is not known.</summary>
    public double? StallForceKn { get; init; }

    /// <summary>That of the test, if it is known.</summary>
    public double? TemperatureC { get; init; }

    /// <summary>The mean specimen's flow curves at each temperature that a step has, rising. Empty if <see cref="Billet"/> serves them all.</summary>
    public IReadOnlyList<(double TemperatureC, IFlowLaw Flow)> Isotherms { get; init; } = [];

    /// <summary>The nearest of those.</summary>
    internal IFlowLaw FlowAt(double? temperatureC) => Isotherms.Count > 0 && temperatureC is { } celsius
        ? Isotherms.MinBy(each => Math.Abs(each.TemperatureC - celsius)).Flow
        : Billet.Flow;

    /// <summary>How long the rams' position trails a command.</summary>
    internal double MotionLagS() => ((Rig.DelayCycles + 0.5) * PeriodS) + Rig.RamLagS() + Math.Max(0, Rig.PositionLagMs / 1e3);

    /// <summary>The specimen's length over its initial one, at this plastic strain.</summary>
    internal double StretchAt(double strain) => Recipe.Specimen.Stretch(Recipe.Specimen.FormedMm(strain));

    /// <summary>The mean specimen's own elastic compliance in the shape that this strain leaves.</summary>
    internal double ElasticMmPerMpaAt(double strain) => Recipe.Specimen.ElasticMmPerMpa * StretchAt(strain) * StretchAt(strain);
}
