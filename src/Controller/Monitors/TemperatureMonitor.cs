using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Controller.Monitors;

/// <summary>Watches the thermocouples: that they can be believed, and that the specimen is in its band and never too hot.</summary>
internal struct TemperatureMonitor
{
    private const double SmoothingS = 0.05;
    private const double ColdestC = -273.15, HottestC = 3500;

    // No specimen changes by this from one sample to the next. A wire that has come off, or a converter at the end of its range, does.
    private const double JumpK = 200;

    private double lastLowC, lastHighC, lowC, highC, waitedS;

    /// <inheritdoc cref="Evidence.TemperatureC"/>
    public double? MeasuredC { get; private set; }

    /// <inheritdoc cref="Evidence.IsAtTemperature"/>
    public bool IsAtTemperature { get; private set; }

    /// <summary>Whether the specimen is being worked outside the band.</summary>
    public bool IsOutsideBand { get; private set; }

    public Fault Check(HeatPlan plan, RecipeStep step, double? setpointC, in RigReading reading, double elapsedS) =>
        !TryTake(reading, elapsedS) ? Fault.Thermocouple : highC > plan.MaxC ? Fault.Temperature : Follow(plan, step, setpointC, elapsedS);

    /// <returns>False for a sample that cannot be real.</returns>
    public bool TryTake(in RigReading reading, double elapsedS)
    {
        // Min and Max pass a NaN on, and it fails every comparison.
        double first = reading.TemperatureC ?? double.NaN;
        double second = reading.Accessories[Accessory.Temperature2] ?? first, third = reading.Accessories[Accessory.Temperature3] ?? first;
        double low = Math.Min(first, Math.Min(second, third)), high = Math.Max(first, Math.Max(second, third));
        if (MeasuredC is null)
            (lowC, highC, lastLowC, lastHighC) = (low, high, low, high);
        if (!(low > ColdestC && high < HottestC && Math.Abs(low - lastLowC) < JumpK && Math.Abs(high - lastHighC) < JumpK))
            return false;
        double share = elapsedS / (SmoothingS + elapsedS);
        MeasuredC = MeasuredC + (share * (first - MeasuredC)) ?? first;
        (lowC, highC, lastLowC, lastHighC) = (lowC + (share * (low - lowC)), highC + (share * (high - highC)), low, high);
        return true;
    }

    private Fault Follow(HeatPlan plan, RecipeStep step, double? setpointC, double elapsedS)
    {
        if (step.TemperatureC is not { } wantedC)
        {
            (IsAtTemperature, IsOutsideBand) = (true, false);
            return Fault.None;
        }

        bool hasArrived = setpointC == wantedC, soaks = step.Kind == StepKind.Soak;
        IsAtTemperature = hasArrived && wantedC - lowC <= plan.BandK && highC - wantedC <= plan.BandK;
        IsOutsideBand = !IsAtTemperature && !soaks && !step.IsFreeTravel();
        waitedS = !soaks || !hasArrived ? 0 : waitedS + (IsAtTemperature ? 0 : elapsedS);
        return waitedS > step.MaxWaitS || (IsOutsideBand && plan.TripsOutsideBand) ? Fault.Temperature : Fault.None;
    }
}
