using System.Runtime.ExceptionServices;

namespace Stressloop.Hil.Running;

internal static class Cores
{
    /// <summary>A parallel loop from which bad input comes out as itself, so that the user gets its message.</summary>
    public static void For(int count, int atOnce, Action<int> body)
    {
        try
        {
            Parallel.For(0, count, new ParallelOptions { MaxDegreeOfParallelism = atOnce }, body);
        }
        catch (AggregateException e)
        {
            ExceptionDispatchInfo.Throw(e.InnerExceptions[0]);
        }
    }
}
