using Stressloop.Design.Loop;
using Stressloop.Hal;
using Stressloop.Plant;

namespace Stressloop.Design.Tests.Loop;

/// <summary>A soft 1 m bar and 15 mm of hot steel, on the rigs that the tests share.</summary>
internal static class Rigs
{
    public static Bar SoftBar { get; } = new(1000, 100, 100, 1e6);

    public static Bar SteelBar { get; } = new(15, 78.54, 100_000, 7600);

    public static RigModel SoftRig { get; } = new(DrivenEnds.Both, 1, 2, 0.2, new Frame(1, 5));

    public static RigModel SteelRig { get; } = new(DrivenEnds.Left, 1, 3, 0.2, new Frame(400, 20));

    public static LoopGains Kappa(Bar bar, RigModel rig, double kappa) => new(Ends.Both(bar.GainOf(0, kappa)).Only(rig.Driven));

    public static LoopCase Case(Bar bar, double slope, RigModel rig, LoopGains gains) => new(LinearSpecimen.Uniform(bar, slope), rig, 1e-3, gains);

    public static LoopProblem Known(Bar bar, double slope, RigModel rig, RigTolerance? tolerance = null) =>
        new(CoveredSet.Exactly(bar, slope), draw => draw.On(bar), rig, tolerance ?? new RigTolerance(), 1e-3, 2);
}
