namespace Stressloop.Config.Tests;

public sealed class WaitingLineTests
{
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    [Fact]
    public void A_command_under_a_second_shows_nothing()
    {
        using var terminal = new StringWriter();
        using (var line = new WaitingLine(terminal, () => "Judging"))
            line.Show(0.99 * Second, 0.9 * Second);
        Assert.Equal("", terminal.ToString());
    }

    [Fact]
    public void Longer_work_shows_how_far_it_is_and_wipes_that_at_its_end()
    {
        string doing = "Judging 100";
        using var terminal = new StringWriter();
        var line = new WaitingLine(terminal, () => doing);

        line.Show(Second, Second);
        doing = "Saving";
        line.Show(2 * Second, 2 * Second);
        line.Dispose();
        line.Show(3 * Second, 3 * Second);

        Assert.Equal(["", "Judging 100 … 1 s", "Saving … 2 s     ", "                 ", ""], terminal.ToString().Split('\r'));
    }

    [Fact]
    public void A_short_step_of_a_long_command_shows_too_and_makes_way_for_a_line_that_stays()
    {
        using var terminal = new StringWriter { NewLine = "\n" };
        using (var line = new WaitingLine(terminal, () => "Drawing"))
        {
            line.Show(5 * Second, 0.25 * Second);
            WaitingLine.WriteAbove(terminal, "passed");
        }

        Assert.Equal(["", "Drawing … 0 s", "             ", "passed\n"], terminal.ToString().Split('\r'));
    }
}
