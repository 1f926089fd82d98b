using Stressloop.Controller.Monitors;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Monitors;

public sealed class BrakingMonitorTests
{
    // Twenty reaction times are 40 cycles.
    [Theory]
    [InlineData(1, 0, 41)]
    [InlineData(1, 9, 50)]
    [InlineData(11, 13, 47)]
    public void Braking_the_law_trips_after_twenty_reaction_times_and_a_pause_counts_backwards(int pauseFrom, int pauseTo, int tripsIn)
    {
        BrakingMonitor unbraked = default, jogged = new() { Brakes = true };
        Assert.Equal(tripsIn, Sweep.First(60, cycle =>
        {
            unbraked.Brakes = cycle < pauseFrom || cycle > pauseTo;
            return unbraked.HasLasted(underLaw: true, Plan);
        }));
        Assert.Equal(tripsIn, Sweep.First(60, cycle => jogged.HasLasted(underLaw: cycle < pauseFrom || cycle > pauseTo, Plan)));
    }
}
