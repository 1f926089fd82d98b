using Stressloop.Hal;

namespace Stressloop.Plant.Linear;

/// <summary>
/// The gPC press: it holds the expansion of a whole population of linear specimens, and its load cells read that expansion at ξ*. With one
/// mode it is a direct solve of one specimen.
/// </summary>
public sealed class LinearPress : IPress
{
    // Far beyond any limit. An unstable specimen that is left alone breaks here instead of overflowing.
    private const double BreakingDeviationMpa = 1e12;

    private readonly LinearPressModel model;
    private readonly Rams rams;
    private readonly NonlinearFront? nonlinearities;
    private readonly Lag sensor;

    // The first holds the specimen in the press.
    private readonly Twin[] twins;
    private Ends deviationMpa;

    /// <exception cref="Config.InputException">The press is too large to be solved at all.</exception>
    public LinearPress(LinearPressModel model)
    {
        this.model = model;

        // A drive feels the load, so it is part of the bar's ends. These rams then only delay the command.
        rams = new Rams(model.Rig with { Drive = null }, model.PeriodS);
        nonlinearities = model.Rig.Drive is { } drive ? new NonlinearFront(drive, model.Nonlinearities, model.PeriodS) : null;
        sensor = new Lag(model.Rig.SensorLagMs, model.PeriodS);
        var (own, size) = GridChoice.Build(model, model.Bar);
        twins =
        [
            new Twin(own, model.OtherBars.Count == 0 ? 1 : 0, model),
            .. model.OtherBars.Select(other => new Twin(GridChoice.Build(model, other.Bar).Bar, other.Weight, model)),
        ];
        Size = size with { Modes = size.Modes * twins.Length };
        TwinLaw = model.Twin;
        ReadSpecimen();
    }

    public double PeriodS => model.PeriodS;

    public PressSize Size { get; }

    public bool IsBroken { get; private set; }

    public Ends StressMpa { get; private set; }

    /// <summary>The reading less the target, free of the rounding that adding the target brings.</summary>
    public Ends DeviationMpa => IsBroken ? StressMpa - Ends.Both(model.TargetMpa) : deviationMpa;

    public Ends PositionMm { get; private set; }

    public Ends VelocityMmS { get; private set; }

    /// <summary>The law of the rest of the population. It may change between cycles; a change of target needs nothing here.</summary>
    public TwinLaw TwinLaw { get; set; }

    /// <summary>The mean of the readings over the population.</summary>
    public Ends MeanStressMpa => IsBroken ? StressMpa : Ends.Both(model.TargetMpa) + MeanDeviation();

    /// <summary>The standard deviation of the readings over the population.</summary>
    public Ends StressStdMpa
    {
        get
        {
            var (mean, variance) = (MeanDeviation(), Ends.Zero);
            foreach (var twin in twins)
                variance += twin.Weight * twin.MeanSquareAbout(mean);
            return IsBroken ? Ends.Zero : new Ends(Math.Sqrt(variance.Left), Math.Sqrt(variance.Right));
        }
    }

    /// <summary>The population along the bar. It allocates, so it is not for the cycle.</summary>
    public PopulationProfile Profile() => PopulationProfile.Of(twins);

    public void Advance(Ends commandMmS)
    {
        double areaMm2 = model.Bar.AreaMm2, forceN = areaMm2 * (StressMpa.Left + StressMpa.Right) / 2;
        Step(nonlinearities?.Pass(commandMmS, forceN, areaMm2 * model.TargetMpa) ?? commandMmS);
    }

    public void Hold() => Step(Ends.Zero);

    public void Disturb(double stressMpa)
    {
        if (IsBroken)
            return;
        foreach (var twin in twins)
            twin.Bar.AddStress(stressMpa);
        ReadSpecimen();
    }

    public void Fracture() => IsBroken = true;

    private void Step(Ends commandMmS)
    {
        rams.Command(commandMmS);
        var meanMmS = rams.Step();
        if (IsBroken)
        {
            StressMpa = sensor.Next(StressMpa, Ends.Zero);
        }
        else
        {
            foreach (var twin in twins)
                twin.Advance(TwinLaw, deviationMpa, rams.ActingMmS);
            ReadSpecimen();
        }

        var positionMm = nonlinearities is null ? rams.PositionMm : IsBroken ? PositionMm + (PeriodS * meanMmS) : twins[0].TravelMm;
        (VelocityMmS, PositionMm) = (nonlinearities is null ? rams.VelocityMmS : 1 / PeriodS * (positionMm - PositionMm), positionMm);
    }

    private void ReadSpecimen()
    {
        deviationMpa = twins[0].SpecimenMpa;
        if (Math.Abs(deviationMpa.Left) + Math.Abs(deviationMpa.Right) < BreakingDeviationMpa)
            StressMpa = Ends.Both(model.TargetMpa) + deviationMpa;
        else
            Fracture();
    }

    private Ends MeanDeviation()
    {
        var mean = Ends.Zero;
        foreach (var twin in twins)
            mean += twin.Weight * twin.MeanMpa;
        return mean;
    }
}
