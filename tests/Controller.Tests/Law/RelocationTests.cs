using Stressloop.Controller.Law;
using Stressloop.Controller.Plans;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Law;

public sealed class RelocationTests
{
    private static readonly RecipeStep Move = new(StepKind.Move, default) { VelocityMmS = 3, AccelerationMmS2 = 8 };

    private Relocation path;

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_move_gathers_speed_cruises_and_brakes_so_as_to_end_at_its_goal(int sign)
    {
        double[] speeds = [1, 2, 3, 3, 3, Math.Sqrt(2 * 8 * 0.5), Math.Sqrt(2 * 8 * (0.5 - (Math.Sqrt(8) * T))), 0];
        speeds[^2] = Math.Min(speeds[^2], (0.5 / T) - speeds[^3]);
        foreach (double speed in speeds)
        {
            path.Advance(Move, sign * 2, T);
            Assert.Equal(sign * speed, path.VelocityMmS, 1e-12);
        }

        path.Advance(Move, sign * 2, elapsedS: 0);
        Assert.Equal((sign * 2, 0), (path.OffsetMm, path.VelocityMmS));
    }

    [Fact]
    public void It_has_arrived_50_ms_after_its_path_if_the_rams_are_there_and_after_a_second_anyway()
    {
        Sweep.From(0.05, seconds => Settled(seconds).HasArrived(0));
        Sweep.From(1, seconds => Settled(seconds).HasArrived(9));
        Sweep.UpTo(0.005, offMm => Settled(0.5).HasArrived(-offMm));
        path.Advance(Move, goalMm: 1, elapsedS: 0.5);
        Assert.True(path.HasArrived(1));

        static Relocation Settled(double seconds)
        {
            var path = default(Relocation);
            Sweep.Repeat(2, () => path.Advance(Move, goalMm: 0, seconds / 2));
            return path;
        }
    }
}
