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
            Console.Error.WriteLine($"  {done} of {total} specimens");
    }

    public void Finished(ScenarioResult result) =>
        Console.Error.WriteLine(
            $"[{Interlocked.Increment(ref done)}/{scenarios}] {PlainText.OneLine(result.Scenario.Name)}: {Names.Of(result.Verdict)}");
}
