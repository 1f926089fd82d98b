using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Controller.Monitors;

/// <summary>
/// Watches the thermocouples: that they can be believed, and that the specimen is in its band and never too hot. A sample that cannot be real
/// changes nothing that is known of the specimen.
/// </summary>
internal struct TemperatureMonitor
{
    /// <summary>A slow transmitter shows one bad sample for a quarter of a second.</summary>
    internal const double LongestDoubtS = 0.5;

    /// <summary>No specimen changes by this from one sample to the next. A wire that has come off, or a converter at the end of its range, does.</summary>
    internal const double JumpK = 200;

    private const double SmoothingS = 0.05;
    private const double ColdestC = -273.15, HottestC = 3500;

    private Residual coldest, hottest;
    private double? measuredC;
    private double lowC, highC, waitedS;

    /// <summary>What the rams have done on the specimen since it was last soaked.</summary>
    private double workMpaMm;

    public readonly bool IsSetAside => coldest.Samples + hottest.Samples > 0;

    /// <inheritdoc cref="Evidence.TemperatureC"/>
    public readonly double? MeasuredC => IsSetAside ? null : measuredC;

    /// <inheritdoc cref="Evidence.IsAtTemperature"/>
    public bool IsAtTemperature { get; private set; }

    /// <summary>Whether the specimen is being worked outside the band.</summary>
    public bool IsOutsideBand { get; private set; }

    public Fault Check(HeatPlan plan, RecipeStep step, double? setpointC, in RigReading reading, double elapsedS)
    {
        Take(reading, elapsedS);
        return IsSetAside ? (measuredC is null || double.MaxNative(coldest.Seconds, hottest.Seconds) > LongestDoubtS ? Fault.Thermocouple : Fault.None)
            : highC > plan.MaxC ? Fault.Temperature
            : Follow(plan, step, setpointC, elapsedS);
    }

    /// <summary>The heat of forming is not held against the band.</summary>
    public void AddWork(double loadMpa, double travelMm) => workMpaMm = double.MaxNative(0, workMpaMm + (loadMpa * travelMm));

    public void Take(in RigReading reading, double elapsedS)
    {
        // Min and Max pass a NaN on.
        double first = reading.TemperatureC ?? double.NaN;
        double second = reading.Accessories[Accessory.Temperature2] ?? first, third = reading.Accessories[Accessory.Temperature3] ?? first;
        double low = Math.Min(first, Math.Min(second, third)), high = Math.Max(first, Math.Max(second, third));
        var reach = new Reach { Slack = JumpK };
        coldest.Take(low > ColdestC ? low : double.NaN, reach, elapsedS);
        hottest.Take(high < HottestC ? high : double.NaN, reach, elapsedS);
        if (IsSetAside)
            return;
        double share = measuredC is null ? 1 : elapsedS / (SmoothingS + elapsedS), wasC = measuredC.GetValueOrDefault();
        (measuredC, lowC, highC) = (wasC + (share * (first - wasC)), lowC + (share * (low - lowC)), highC + (share * (high - highC)));
    }

    private Fault Follow(HeatPlan plan, RecipeStep step, double? setpointC, double elapsedS)
    {
        if (step.TemperatureC is not { } wantedC)
        {
            (IsAtTemperature, IsOutsideBand) = (true, false);
            return Fault.None;
        }

        bool hasArrived = setpointC == wantedC, soaks = step.Kind == StepKind.Soak;
        workMpaMm = soaks ? 0 : workMpaMm;
        IsAtTemperature = hasArrived && wantedC - lowC <= plan.BandK && highC - wantedC <= plan.BandK + (plan.KPerMpaMm * workMpaMm);
        IsOutsideBand = !IsAtTemperature && !soaks && !step.IsFreeTravel();
        waitedS = !soaks || !hasArrived ? 0 : waitedS + (IsAtTemperature ? 0 : elapsedS);
        return waitedS > step.MaxWaitS || (IsOutsideBand && plan.TripsOutsideBand) ? Fault.Temperature : Fault.None;
    }
}
