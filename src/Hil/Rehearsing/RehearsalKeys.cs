using System.Runtime.InteropServices;
using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Launch;
using Stressloop.Runtime.Os;
using Stressloop.Runtime.Remote;

namespace Stressloop.Hil.Rehearsing;

/// <summary>The keys of a rehearsal's terminal. Each sends what <c>ctl</c> or <c>fault</c> would.</summary>
internal sealed class RehearsalKeys(ControlClient controller, PressRemote press, EndRequest end, Action<string> say)
{
    private const double AtZeroMm = 0.1;
    private const int MostJogs = 5;

    private static readonly Dictionary<char, string> Faults = new()
    {
        ['e'] = "emergency_stop",
        ['l'] = "lose_link",
        ['d'] = "drive_fault",
        ['w'] = "broken_wire",
        ['f'] = "fracture",
        ['k'] = "kill_controller",
    };

    // A background job that reads its terminal is stopped, and the press with it.
    private static bool HasKeyboard => !Console.IsInputRedirected && ForegroundGroup(0) == OwnGroup();

    public void Explain() => say(HasKeyboard
        ? """

          Operate:  s start   x stop   r reset   n next specimen   q quit
          Faults:   e emergency stop   l link   d drive   w wire   f fracture   k kill the controller   c clear all

          """
        : "Operate it from the page or with `stressloop ctl`, and set off faults with `stressloop fault`.");

    /// <summary>Takes the keys that have been pressed. Each is carried out on a thread of its own, so that a stop never waits for a jog.</summary>
    public void Look()
    {
        while (HasKeyboard && Console.KeyAvailable)
        {
            char key = char.ToLowerInvariant(Console.ReadKey(intercept: true).KeyChar);
            if (key == 'q')
                end.Make();
            else
                Task.Run(() => Press(key));
        }
    }

    [DllImport("libc", EntryPoint = "tcgetpgrp")]
    private static extern int ForegroundGroup(int descriptor);

    [DllImport("libc", EntryPoint = "getpgrp")]
    private static extern int OwnGroup();

    private void Press(char key)
    {
        try
        {
            if (Faults.TryGetValue(key, out string? fault))
                Toggle(fault);
            else if (key == 'c')
                press.Ask(new PressRequest { Clear = [] });
            else if (Operate(key) is { Refusal: { } refusal })
                say(PlainText.OneLine($"Not done. {refusal}"));
        }
        catch (InputException e)
        {
            say(PlainText.OneLine($"Not done. {e.Message}"));
        }
    }

    private void Toggle(string fault) => press.Ask(
        press.Ask(new PressRequest()).Faults.Contains(fault) ? new PressRequest { Clear = [fault] } : new PressRequest { Begin = [fault] });

    private ControllerStatus? Operate(char key)
    {
        switch (key)
        {
            case 's':
                return controller.Start();
            case 'x':
                return controller.Stop();
            case 'r':
                return controller.Reset();
            case 'n':
                return NextSpecimen();
            default:
                Explain();
                return null;
        }
    }

    /// <summary>What an operator does between two specimens: jog back to zero, and put in another like the config's.</summary>
    private ControllerStatus NextSpecimen()
    {
        var status = controller.Status();
        double fastestMmS = controller.InForce().Plan.JogVelocityMmS;
        for (int jogs = 0; jogs < MostJogs && status.Refusal is null && status.PositionMm.Max(Math.Abs) > AtZeroMm; jogs++)
        {
            // Slow near the end, and short of it, because a drive may run faster than it is told.
            double seconds = Math.Max(0.2, status.PositionMm.Max(Math.Abs) / fastestMmS);
            var velocityMmS = -0.9 / seconds * new Ends(status.PositionMm[0], status.PositionMm[1]);
            status = AtRest(controller.Jog(velocityMmS, Math.Min(seconds, Commands.LongestJogS)));
        }

        return status.Refusal is null ? controller.Load("") : status;
    }

    private ControllerStatus AtRest(ControllerStatus begun) =>
        begun.Refusal is null ? controller.Until(now => now.State is not (ControlState.Jogging or ControlState.Stopping)) : begun;
}
