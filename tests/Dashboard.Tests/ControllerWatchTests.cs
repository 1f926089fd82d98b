using Stressloop.Controller;
using Stressloop.Runtime.Remote;

namespace Stressloop.Dashboard.Tests;

public sealed class ControllerWatchTests : IDisposable
{
    private readonly FakeController controller = new();
    private readonly VirtualClock clock = new();
    private readonly List<string?> soughtConfigs = [];
    private readonly ControllerWatch watch;

    public ControllerWatchTests() => watch = new ControllerWatch(
        config =>
        {
            soughtConfigs.Add(config);
            return new ControlClient(controller.SocketPath);
        },
        clock);

    public void Dispose() => controller.Dispose();

    [Fact]
    public void Data_are_stale_before_the_first_answer_and_a_second_after_the_last()
    {
        Assert.NotNull(watch.Observe().Stale);
        watch.Poll();
        clock.Milliseconds += 999;
        Assert.Null(watch.Observe().Stale);
        clock.Milliseconds += 2;
        Assert.Equal("The controller does not answer.", watch.Observe().Stale);
    }

    [Fact]
    public void An_answer_from_a_loop_that_stands_still_is_stale()
    {
        watch.Poll();
        controller.LoopHangs = true;
        clock.Milliseconds += 1500;

        watch.Poll();

        Assert.Equal(("The controller answers, but its loop stands still.", 1.5), (watch.Observe().Stale, watch.Observe().AgeS));
    }

    [Fact]
    public void After_losing_its_controller_it_looks_only_for_one_of_the_same_config()
    {
        watch.Poll();
        controller.Die();

        watch.Poll();
        watch.Poll();

        Assert.NotNull(watch.Observe().Stale);
        Assert.Equal([null, "/presses/one.toml"], soughtConfigs);
    }

    [Fact]
    public void A_controller_that_comes_back_under_the_same_process_id_is_another()
    {
        watch.Poll();
        watch.Poll();
        string? first = watch.Observe().Basis;
        watch.Poll();
        Assert.Equal(first, watch.Observe().Basis);
        controller.CountAfresh();
        watch.Poll();
        Assert.NotEqual(first, watch.Observe().Basis);
    }

    [Fact]
    public void A_run_stays_on_show_in_the_recipes_measure_until_the_next_starts()
    {
        void See(double? runTimeS)
        {
            controller.Status =
                controller.Status with { State = runTimeS is null ? ControlState.Ready : ControlState.Running, RunTimeS = runTimeS };
            watch.Poll();
        }

        See(1);
        See(2);
        See(null);
        Assert.Equal([(1, 50, 52), (2.0, 50.0, 52.0)],
            watch.Observe(0).Samples.Select(each => (each.TimeS, each.StressMpa[0], each.TargetMpa!.Value)));
        See(3);
        Assert.Equal(3, Assert.Single(watch.Observe(0).Samples).TimeS);
    }

    private sealed class VirtualClock : TimeProvider
    {
        public long Milliseconds { get; set; }

        public override long TimestampFrequency => 1000;

        public override long GetTimestamp() => Milliseconds;
    }
}
