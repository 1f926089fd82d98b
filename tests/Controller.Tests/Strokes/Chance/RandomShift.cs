using Stressloop.Controller.Cycle;
using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Controller.Tests.Strokes.Chance;

/// <summary>A random rig for 50 s, with an operator who mostly does what makes sense. The seed decides everything.</summary>
internal sealed class RandomShift
{
    public const int Cycles = 50_000;

    private readonly Random random;
    private readonly RandomPlans plans;
    private readonly RandomPress press;
    private readonly LimitOracle oracle;
    private readonly Visits visits;
    private readonly Func<ControlPlan, ControlPlan> tamper;

    /// <summary>The mean time between faults, and between senseless buttons. One rig in four has none of either.</summary>
    private readonly int cyclesBetweenFaults;
    private ControlPlan plan;
    private ControlCycle cycle;
    private OperatorInput hands;
    private RigCommand command;
    private int handsCyclesLeft;
    private bool wasTakenBack, isUsed;
    private long timeNs;

    /// <param name="seed">Any number.</param>
    /// <param name="visits">Counts where the shift has been.</param>
    /// <param name="tamper">Gives the controller another plan than the oracle has, to show that the oracle would notice.</param>
    public RandomShift(int seed, Visits visits, Func<ControlPlan, ControlPlan>? tamper = null)
    {
        (random, this.visits, this.tamper) = (new Random(seed), visits, tamper ?? (plan => plan));
        plans = new RandomPlans(random);
        plan = plans.Rig();
        (press, oracle, cycle) = (new RandomPress(random, plan), new LimitOracle(plan), new ControlCycle(this.tamper(plan)));
        cyclesBetweenFaults = random.Next(4) switch { 0 => int.MaxValue, 1 => 500, _ => 2500 };
    }

    private bool IsSound => cyclesBetweenFaults == int.MaxValue;

    /// <returns>The first rule that was broken, and when; null if none was.</returns>
    public (string Rule, int Cycle)? Run()
    {
        for (int n = 0; n < Cycles; n++)
        {
            if (!IsSound && OnceIn(cyclesBetweenFaults))
                press.Break();
            if (--handsCyclesLeft <= 0)
                Operate();
            if (Step() is { } rule)
                return (rule, n);
        }

        return null;
    }

    private string? Step()
    {
        int missed = press.MissedCycles();
        for (int i = 0; i < missed; i++)
            press.Follow(command);
        timeNs += (1 + missed) * 1_000_000L;
        var reading = press.Read();
        long jitterNs = IsSound ? 0 : random.Next(200_000);
        var input = new CycleInput(timeNs + jitterNs, press.ReadStatus, reading, hands, press.WriteStatus, missed);

        var (last, before) = (command, cycle.State);
        long? allocated = visits.AllocatedBytes is null ? null : GC.GetAllocatedBytesForCurrentThread();
        command = cycle.Step(input);
        if (allocated is not null)
            visits.AllocatedBytes += GC.GetAllocatedBytesForCurrentThread() - allocated;
        press.Follow(command);
        Count(last, before);

        // A drive with a null creeps on a command of zero, so only the others can be held to this.
        double furthestMm = Math.Max(Math.Abs(press.PositionMm.Left), Math.Abs(press.PositionMm.Right));
        bool hasOverrun = IsSound && plan.Compensation is null && furthestMm > plan.Limits.StrokeMm + 1e-6;
        return oracle.Judge(input, command, cycle.ZeroMpa) ?? (hasOverrun ? "a sound ram passed its stroke" : null);
    }

    private void Operate()
    {
        bool wasDown = hands.Buttons != Buttons.None;
        (hands, handsCyclesLeft) = (default, random.Next(1, 20));
        if (!IsSound && OnceIn(cyclesBetweenFaults / 10))
            hands = new OperatorInput((Buttons)random.Next(64), WildEnds(30)) { ReferenceMm = WildEnds(1) };
        else if (wasTakenBack)
            (hands, wasTakenBack) = (new OperatorInput(Buttons.Reference), false);
        else if (OnceIn(50))
            Edit();
        else if (OnceIn(100))
            ChangeSpecimen();
        else if (!wasDown)
            hands = Sensible();
    }

    private OperatorInput Sensible()
    {
        switch (cycle.State)
        {
            case ControlState.Tripped or ControlState.Idle:
                return new OperatorInput(IsSound ? Buttons.Reset : Buttons.Reset | Buttons.Reference) { ReferenceMm = press.PositionMm };
            case ControlState.Running when OnceIn(plan.Law.Recipe is null ? 40 : 1000):
                return new OperatorInput(Buttons.Stop);
            case ControlState.Ready when OnceIn(5):
                handsCyclesLeft = random.Next(400);
                return new OperatorInput(Buttons.Jog, Ends.Both(60 * (random.NextDouble() - 0.5)));
            case ControlState.Ready when OnceIn(20):
                return new OperatorInput(Buttons.Tare);
            case ControlState.Ready when isUsed && !OnceIn(5):
                ChangeSpecimen();
                return default;
            case ControlState.Ready:
                isUsed = true;
                return new OperatorInput(Buttons.Start);
            default:
                return default;
        }
    }

    private void Edit()
    {
        plan = plan with { Law = plans.Edit(plan.Law) };
        cycle.Retune(plan.Law);
        visits.Add(Occasion.EditUnderTheLaw, cycle.State == ControlState.Running);
    }

    private void ChangeSpecimen()
    {
        var next = plans.Specimen(plan);
        var successor = new ControlCycle(tamper(next));
        bool isTaken = successor.TakeOver(cycle);
        visits.Add(isTaken ? Occasion.SpecimenChanged : Occasion.SpecimenRefusedInMotion);
        if (!isTaken)
            return;
        (plan, cycle, oracle.Limits) = (next, successor, next.Limits);
        press.Load();
        (wasTakenBack, isUsed) = (true, false);
    }

    private void Count(in RigCommand last, ControlState before)
    {
        visits.Add(cycle.State);
        if (cycle.State == ControlState.Tripped && before != ControlState.Tripped)
            visits.Add(cycle.Fault);
        visits.Add(Occasion.RecipeFinished, before == ControlState.Running && cycle.State == ControlState.Stopping && cycle.Finished);
        if (!command.Enable || cycle.Waits)
            return;

        int end = plan.Law.Driven == DrivenEnds.Right ? 1 : 0;
        var (velocity, limits) = (command.VelocityMmS.At(end), plan.Limits);
        double change = Math.Abs(velocity - last.VelocityMmS.At(end));
        visits.Add(Occasion.Jog, cycle.State == ControlState.Jogging && velocity != 0);
        visits.Add(Occasion.CompensatedDrive, plan.Compensation is not null);
        visits.Add(Occasion.AtTheVelocityLimit, Math.Abs(velocity) == limits.VelocityMmS);
        visits.Add(Occasion.AtTheAccelerationLimit, velocity != 0 && change > 0.999 * limits.AccelerationMmS2 * plan.PeriodS);
        visits.Add(Occasion.NearTheStressLimit, cycle.Reading.StressMpa.Left > 0.98 * limits.StressMpa);
        visits.Add(Occasion.NearTheStrokeLimit, Math.Abs(cycle.Reading.PositionMm.At(end)) > 0.98 * limits.StrokeMm);
        if (cycle.State == ControlState.Running)
            CountStep(plan.Law);
    }

    private void CountStep(LawPlan law)
    {
        visits.Add(Occasion.FixedTarget, law.Recipe is null);
        if (law.Recipe?.Steps[cycle.StepIndex] is not { } step)
            return;
        visits.Add(step.Kind);
        visits.Add(Occasion.RepeatedStep, step.Number <= cycle.StepIndex);
        visits.Add(Occasion.StrainByExtensometer, law.LoopOf(step)?.LengthPerGauge is not null);
        if (step.Wave is { } wave)
        {
            visits.Add(wave.Of switch
            {
                ControlMode.Stress => Occasion.StressCycles,
                ControlMode.Position => Occasion.PositionCycles,
                _ => Occasion.StrainCycles,
            });
        }
    }

    private Ends WildEnds(double scale) => new(RandomPress.Wild(random, scale), RandomPress.Wild(random, scale));

    private bool OnceIn(int times) => random.Next(times) == 0;
}
