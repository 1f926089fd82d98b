using Stressloop.Config;
using Stressloop.Hil.Expectations;
using Stressloop.Hil.Running;

namespace Stressloop.Cli.Hil;

/// <summary>Plain lines on standard error, which read as well in a CI log as in a terminal.</summary>
internal sealed class HilProgress(int scenarios)
{
    private const int Marks = 10;

    private int done;

    public static void Specimens(int done, int total)
    {
        if (total >= 10 * Marks && done % (total / Marks) == 0)
            Say($"  {done} of {total} specimens");
    }

    public static void Say(string line) => WaitingLine.WriteAbove(PlainText.OneLine(line));

    public void Finished(ScenarioResult result) =>
        Say($"[{Interlocked.Increment(ref done)}/{scenarios}] {result.Scenario.Name}: {Names.Of(result.Verdict)}");
}
