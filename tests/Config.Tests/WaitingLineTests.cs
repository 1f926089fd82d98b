using Microsoft.Extensions.Time.Testing;

namespace Stressloop.Config.Tests;

public sealed class WaitingLineTests
{
    [Fact]
    public void Work_under_a_second_shows_nothing()
    {
        var clock = new FakeTimeProvider();
        using var terminal = new StringWriter();
        using (new WaitingLine(terminal, () => "Judging", clock))
            clock.Advance(TimeSpan.FromSeconds(0.99));
        clock.Advance(TimeSpan.FromSeconds(5));
        Assert.Equal("", terminal.ToString());
    }

    [Fact]
    public void Longer_work_shows_how_far_it_is_and_wipes_that_at_its_end()
    {
        var (clock, doing) = (new FakeTimeProvider(), "Judging 100");
        using var terminal = new StringWriter();
        using (new WaitingLine(terminal, () => doing, clock))
        {
            clock.Advance(TimeSpan.FromSeconds(1));
            doing = "Saving";
            clock.Advance(TimeSpan.FromSeconds(0.25));
        }

        clock.Advance(TimeSpan.FromSeconds(5));
        Assert.Equal(["", "Judging 100 … 1 s", "Saving … 1 s     ", "                 ", ""], terminal.ToString().Split('\r'));
    }
}
