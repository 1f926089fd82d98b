using Stressloop.Plant.Forming;
using Stressloop.Setup;
using Stressloop.Setup.Plans;

namespace Stressloop.Rigs;

/// <summary>Builds the simulated press for a config whose material is a metal.</summary>
public static class FormingPressFactory
{
    /// <param name="config">The rig, the population of specimens, and how <c>[press]</c> makes this one differ from the design's.</param>
    /// <param name="germs">Which specimen of the population; missing germs are 0.</param>
    public static FormingPress Create(RigConfig config, IReadOnlyList<double> germs)
    {
        var press = config.Press.Forming;
        var billet = BilletAt(config, [.. germs]);
        billet = billet.Scaled(press.FlowStressScale) with
        {
            GapMm = press.GapMm ?? billet.GapMm,
            FractureStrain = press.FractureStrain ?? double.PositiveInfinity,
        };
        return new FormingPress(billet, config.RigAsDeployed, config.Control.PeriodS);
    }

    /// <summary>One specimen of the population, where the recipe expects it.</summary>
    public static Billet BilletAt(RigConfig config, double[] germs)
    {
        var population = RandomSpecimen.Of(config);
        var shape = config.Specimen.Segments[0];
        int slices = germs.Take(population.Field.Terms).Any(germ => germ != 0) ? Billet.SlicesOfAField : 1;
        var middles = Enumerable.Range(0, slices).Select(slice => (slice + 0.5) * shape.LengthMm / slices);
        shape = shape with { ModulusMpa = shape.ModulusMpa * Math.Max(Billet.LeastFactor, population.ModulusFactor(germs)) };
        return new Billet(shape, config.Material.Flow!, RecipePlanner.SettingsOf(config).Tension)
        {
            Strength = [.. middles.Select(x => Math.Max(Billet.LeastFactor, population.FlowStressFactor.Value(x, germs)))],
            GapMm = RecipePlanner.ExpectedGapMm(config),
        };
    }
}
