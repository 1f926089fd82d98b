using Stressloop.Hal;

namespace Stressloop.Controller.Law;

/// <summary>What is done with the measured temperature. Each step says which one it needs.</summary>
/// <param name="BandK">How far any thermocouple may be from it, either way.</param>
/// <param name="MaxC">Above this the controller trips.</param>
/// <param name="TripsOutsideBand">Whether leaving the band under load is a trip, rather than a warning.</param>
public sealed record HeatPlan(double BandK, double MaxC, bool TripsOutsideBand)
{
    /// <summary>The factor on the feed-forward, by the first thermocouple's reading. It spans the band. Null for none.</summary>
    public Polyline? FlowFactor { get; init; }
}

/// <summary>
/// Gives a furnace's own controller its setpoint, and watches the thermocouples. No reading has a path to the setpoint but the one from which
/// the first ramp sets out, so there is no loop here to certify.
/// </summary>
internal struct Furnace
{
    private const double SmoothingS = 0.05;
    private const double ColdestC = -273.15, HottestC = 3500;

    // No specimen changes by this from one sample to the next. A wire that has come off, or a converter at the end of its range, does.
    private const double JumpK = 200;

    private bool hasSample;
    private double lastLowC, lastHighC, lowC, highC, waitedS;

    /// <summary>Null while the heating is off.</summary>
    public double? SetpointC { get; private set; }

    /// <summary>The first thermocouple, without its noise.</summary>
    public double MeasuredC { get; private set; }

    /// <summary>Whether the setpoint has arrived and every thermocouple is in the band, or the step needs no temperature.</summary>
    public bool IsAtTemperature { get; private set; }

    /// <summary>Whether the specimen is being worked outside the band.</summary>
    public bool IsOutsideBand { get; private set; }

    /// <summary>Why the stroke must not go on. It stays until the next start.</summary>
    public Fault Fault { get; private set; }

    public void Advance(HeatPlan plan, RecipeStep step, in RigReading reading, double elapsedS)
    {
        if (Fault == Fault.None)
            Fault = !TryTake(reading, elapsedS) ? Fault.Thermocouple : highC > plan.MaxC ? Fault.Temperature : Follow(plan, step, elapsedS);
        if (Fault != Fault.None)
            (SetpointC, IsAtTemperature) = (null, false);
    }

    private bool TryTake(in RigReading reading, double elapsedS)
    {
        // Min and Max pass a NaN on, and it fails every comparison.
        double first = reading.TemperatureC ?? double.NaN;
        double second = reading.Accessories[Accessory.Temperature2] ?? first, third = reading.Accessories[Accessory.Temperature3] ?? first;
        double low = Math.Min(first, Math.Min(second, third)), high = Math.Max(first, Math.Max(second, third));
        if (!hasSample)
            (hasSample, MeasuredC, lowC, highC, lastLowC, lastHighC) = (true, first, low, high, low, high);
        if (!(low > ColdestC && high < HottestC && Math.Abs(low - lastLowC) < JumpK && Math.Abs(high - lastHighC) < JumpK))
            return false;

        double share = elapsedS / (SmoothingS + elapsedS);
        MeasuredC += share * (first - MeasuredC);
        (lowC, highC, lastLowC, lastHighC) = (lowC + (share * (low - lowC)), highC + (share * (high - highC)), low, high);
        return true;
    }

    private Fault Follow(HeatPlan plan, RecipeStep step, double elapsedS)
    {
        if (step.TemperatureC is not { } wantedC)
        {
            (SetpointC, IsAtTemperature, IsOutsideBand) = (null, true, false);
            return Fault.None;
        }

        double fromC = SetpointC ?? MeasuredC, reachK = step.HeatingKS * elapsedS ?? double.PositiveInfinity;
        SetpointC = Math.Clamp(wantedC, fromC - reachK, fromC + reachK);
        bool hasArrived = SetpointC == wantedC, soaks = step.Kind == StepKind.Soak;
        IsAtTemperature = hasArrived && wantedC - lowC <= plan.BandK && highC - wantedC <= plan.BandK;
        IsOutsideBand = !IsAtTemperature && !soaks && !step.IsFreeTravel();
        waitedS = !soaks || !hasArrived ? 0 : waitedS + (IsAtTemperature ? 0 : elapsedS);
        return waitedS > step.MaxWaitS || (IsOutsideBand && plan.TripsOutsideBand) ? Fault.Temperature : Fault.None;
    }
}
