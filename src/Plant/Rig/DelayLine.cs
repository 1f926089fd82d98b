using Stressloop.Hal;

namespace Stressloop.Plant;

/// <summary>Holds commands back by a whole number of cycles. It starts full of zeros.</summary>
public sealed class DelayLine(int cycles)
{
    private readonly Ends[] waiting = new Ends[cycles];
    private int oldest;

    /// <summary>Takes this cycle's command and returns the one that acts now.</summary>
    public Ends Push(Ends command)
    {
        if (waiting.Length == 0)
            return command;
        (command, waiting[oldest]) = (waiting[oldest], command);
        oldest = oldest + 1 == waiting.Length ? 0 : oldest + 1;
        return command;
    }
}
