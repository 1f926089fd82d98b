using Stressloop.Controller.Monitors;
using Stressloop.Hal;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Monitors;

public sealed class FrozenMonitorTests
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, -1)]
    public void A_reading_must_change_when_the_other_end_does(int end, int sign) =>
        Sweep.Above(7, changeMpa => new Cell(end) { OtherMpa = 40 + (sign * changeMpa) }.Freezes());

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_reading_that_has_never_changed_must_when_the_rams_travel(int sign) =>
        Sweep.Above(2, travelMm => new Cell { TravelMm = sign * travelMm }.Freezes());

    [Fact]
    public void It_takes_longer_than_the_set_time_without_a_break()
    {
        var cell = new Cell();
        Assert.Equal(10, Sweep.First(20, cycle =>
        {
            cell.OtherMpa = cycle == 5 ? 40 : 50;
            return cell.Read();
        }));
    }

    [Fact]
    public void The_smallest_change_shows_that_it_is_alive()
    {
        var cell = new Cell();
        Assert.Null(Sweep.First(20, cycle =>
        {
            (cell.OtherMpa, cell.StressMpa) = (10 * cycle, cycle % 5 == 0 ? Math.BitIncrement(cell.StressMpa) : cell.StressMpa);
            return cell.Read();
        }));
    }

    [Fact]
    public void In_free_air_it_need_not_change_but_it_must_once_load_is_expected()
    {
        var cell = new Cell { ExpectsLoad = false, OtherMpa = 99 }.Changed(1);
        Assert.False(cell.Freezes());
        cell.ExpectsLoad = true;
        Assert.True(cell.Travelled().Freezes());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_reading_that_has_settled_may_stand_while_the_rams_keep_their_velocity_within_a_quarter(int sign)
    {
        Sweep.Above(4, speed => Freezes(speed, travelMm: 3));
        Assert.False(Freezes(40, travelMm: 1));

        bool Freezes(double speed, double travelMm)
        {
            var cell = new Cell { VelocityMmS = sign * 3 }.Changed(1);
            cell.Read();
            (cell.VelocityMmS, cell.TravelMm) = (sign * speed, travelMm);
            return cell.Freezes();
        }
    }

    [Theory]
    [InlineData(14, 1, true, false)]
    [InlineData(15, 1, true, true)]
    [InlineData(15, 1, false, false)]
    [InlineData(15, 1e-6, true, false)]
    public void A_lively_signal_cannot_stop_dead(int changes, double stepMpa, bool areFresh, bool freezes)
    {
        var cell = new Cell { IsFresh = areFresh };
        Sweep.Repeat(changes, () => cell.Changed(stepMpa));
        Assert.Equal(freezes, cell.Travelled().Freezes());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_signal_whose_last_step_is_within_the_resolution_of_a_float_has_settled(int sign) => Sweep.Past(
        4e-7 * 100,
        stepMpa =>
        {
            var cell = new Cell { StressMpa = (sign * 100) - 20 };
            Sweep.Repeat(20, () => cell.Changed(1));
            return cell.Changed(stepMpa).Travelled().Freezes();
        });

    [Fact]
    public void A_signal_that_only_dithers_between_two_codes_may_come_to_rest()
    {
        var cell = new Cell();
        for (int sample = 0; sample < 400; sample++)
            cell.Changed(sample % 2 == 0 ? 0 : (sample % 4) - 2);
        Assert.False(cell.Travelled().Freezes());
    }

    [Fact]
    public void A_reading_that_stands_at_zero_is_not_lively()
    {
        var cell = new Cell { StressMpa = 0 };
        Sweep.Repeat(30, () => cell.Read());
        Assert.False(cell.Changed(1).Travelled().Freezes());
    }

    private sealed class Cell(int end = 0)
    {
        private static readonly Ends StartMm = new(5, 6);
        private FrozenMonitor watch = new(end, AtEnd(end, 50, 40), StartMm);

        public double StressMpa { get; set; } = 50;

        public double OtherMpa { get; set; } = 40;

        public double TravelMm { get; set; }

        public double VelocityMmS { get; set; }

        public bool ExpectsLoad { get; set; } = true;

        public bool IsFresh { get; init; } = true;

        public bool Read() => watch.IsFrozen(
            AtRest with
            {
                StressMpa = AtEnd(end, StressMpa, OtherMpa),
                PositionMm = StartMm + (TravelMm * new Ends(0.25, 0.75)),
                Applied = new Ends(VelocityMmS - 1, 1),
                IsFresh = IsFresh,
                Aim = AtRest.Aim with { ExpectsLoad = ExpectsLoad },
            },
            Thresholds);

        public Cell Changed(double byMpa)
        {
            StressMpa += byMpa;
            Assert.False(Read());
            return this;
        }

        public Cell Travelled()
        {
            TravelMm += 3;
            return this;
        }

        public bool Freezes() => Sweep.First(5, _ => Read()) is not null;
    }
}
