using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Plant;

namespace Stressloop.Commissioning.Measuring;

/// <summary>All that is known before a press is measured, and the sizes of motion that follow from it.</summary>
/// <param name="Dummy">The elastic specimen.</param>
/// <param name="Plan">The limits and trips under which every motion runs.</param>
/// <param name="TopMpa">The highest load to measure at, as a reading.</param>
/// <param name="HasOwnCounter">Whether the sample counter is the rig's own, and so can tell its scan.</param>
internal sealed record TestStand(Bar Dummy, ControlPlan Plan, double TopMpa, bool HasOwnCounter)
{
    private readonly double transitS = Dummy.TransitS;

    /// <summary>Whether the rig has a clock that the controller's does not follow. However alike the two run, their phase drifts.</summary>
    public bool RunsFree { get; init; }

    /// <summary>How far each ram goes for one MPa in a rigid machine. A real one can only be softer.</summary>
    public double RigidMmPerMpa { get; } = Dummy.ComplianceMmPerMpa / Plan.Law.Driven.Rams();

    public DrivenEnds Driven => Plan.Law.Driven;

    public double PeriodS => Plan.PeriodS;

    public double FastestMmS => Math.Min(Plan.JogVelocityMmS, Plan.Limits.VelocityMmS);

    /// <summary>What the servo averages its readings over. It keeps noise and resonances out of its loops.</summary>
    public double SmoothingS => Math.Max(Math.Max(0.02, 5 * PeriodS), transitS);

    /// <summary>Slow enough to stop within a sixth of the top load, even in a rigid machine.</summary>
    public double TouchMmS => Math.Min(FastestMmS, TopMpa * RigidMmPerMpa / (12 * SmoothingS));

    /// <summary>A measurement that passes this load is broken off.</summary>
    public double CeilingMpa => Math.Min(1.12 * TopMpa, (TopMpa + (3 * Plan.Limits.StressMpa)) / 4);

    public int Cycles(double seconds) => (int)Math.Ceiling(seconds / PeriodS);

    /// <summary>The mean over the driven ends.</summary>
    public double Mean(Ends values) => Driven.Mean(values);
}
