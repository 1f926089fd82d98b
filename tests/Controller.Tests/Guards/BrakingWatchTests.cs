using Stressloop.Controller.Guards;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Guards;

public sealed class BrakingWatchTests
{
    // Twenty reaction times are 40 cycles.
    [Theory]
    [InlineData(1, 0, 41)]
    [InlineData(1, 9, 50)]
    [InlineData(11, 13, 47)]
    public void Braking_the_law_trips_after_twenty_reaction_times_and_a_pause_counts_backwards(int pauseFrom, int pauseTo, int tripsIn)
    {
        BrakingWatch unbraked = default, jogged = new() { Brakes = true };
        Assert.Equal(tripsIn, Sweep.First(60, cycle =>
        {
            unbraked.Brakes = cycle < pauseFrom || cycle > pauseTo;
            return unbraked.HasLasted(underLaw: true, Plan);
        }));
        Assert.Equal(tripsIn, Sweep.First(60, cycle => jogged.HasLasted(underLaw: cycle < pauseFrom || cycle > pauseTo, Plan)));
    }
}
