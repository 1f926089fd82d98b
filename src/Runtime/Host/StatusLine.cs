using System.Text;
using System.Text.Unicode;
using Stressloop.Controller;
using Stressloop.Runtime.Loop;

namespace Stressloop.Runtime.Host;

/// <summary>One line on a terminal, rewritten in place and without allocating. It fits 80 columns.</summary>
public sealed class StatusLine(ControlLoop loop, Stream terminal)
{
    /// <summary>Clears the line. Whatever else writes to the terminal begins with it.</summary>
    public const string Erase = "\r\e[K";

    private const int Columns = 79;

    private readonly byte[] line = new byte[1024];

    public void Show()
    {
        var cycle = loop.Log.Cycles.Latest();
        var (stress, velocity) = (cycle.MeasurePerReading * loop.Figures.Reading.StressMpa, cycle.VelocityMmS);
        string measure = loop.Plan.Law.Recipe is { TrueStress: true } ? "true" : "eng.";
        Utf8.TryWrite(line, $"{Erase}{cycle.TimeS:F1} s {cycle.State.Name()}  {stress.Left:F2} {stress.Right:F2} MPa {measure}", out int length);
        int more = 0;
        if (cycle.State == ControlState.Running && double.IsFinite(cycle.TargetMpa))
            Utf8.TryWrite(line.AsSpan(length), $" of {cycle.MeasurePerReading * cycle.TargetMpa:F1}", out more);
        length += more;
        if (cycle.State == ControlState.Tripped)
            Utf8.TryWrite(line.AsSpan(length), $"  {cycle.Fault.Name()}; reset or Ctrl-C", out more);
        else
            Utf8.TryWrite(line.AsSpan(length), $"  {velocity.Left:F3} {velocity.Right:F3} mm/s  missed {loop.Figures.Overruns}", out more);
        terminal.Write(line, 0, Math.Min(length + more, Erase.Length + Columns));
    }

    public void Clear() => terminal.Write(Encoding.ASCII.GetBytes(Erase));
}
