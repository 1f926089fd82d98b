using System.CommandLine;
using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Launch;
using Stressloop.Reports;
using Stressloop.Reports.Running;

namespace Stressloop.Cli.Running;

internal sealed class RunCommand : ICliCommand
{
    public Command Build()
    {
        var (config, json) = (Options.Config(), Options.Json());
        var duration = Options.Number(
            "--duration", "Stop after this many seconds. Absent: at Ctrl-C, or when a recipe that started by itself ends.", 0.001, 1e9);
        var connect = Text("--connect", "URL", "Use the standard map at modbus-tcp://HOST:PORT or modbus-rtu://PORT instead of [hal].");
        var start = Flag("--start", "On devices, start as soon as the rig is ready instead of waiting for `ctl start`.");
        var wait = Flag("--wait", "On the simulated press too, wait for `ctl start`, and run until ended.");
        var results = Text("--results", "DIR", "Give each stroke of a metal a folder here, with its curve, summary, report and recording.");
        var uncertified = Flag("--uncertified", "Run a gain that is not certified. It may be unstable.");
        var exitOnTrip = Flag("--exit-on-trip", "End at a trip instead of waiting for `ctl reset`.");
        var plot = Text("--plot", "FILE", "Afterwards, plot stress and velocity in this PNG.");
        var csv = Text("--csv", "FILE", "Afterwards, write every cycle to this CSV.");
        var record = Text("--record", "PATH", "Record the whole run in this file, or in rotating files in this folder.");
        var log = Text("--log", "FILE", "Append the log to this file too.");
        var state = Text("--state-dir", "DIR", "The folder for certificates, recordings and the change log.");
        var socket = Text("--socket", "PATH", "The control socket.");
        var press = new Option<string>(PressRemote.RunOption) { Hidden = true };
        var command = new Command("run", "Certify the gain, then close the loop on the simulated press or on devices.")
        {
            config, duration, connect, start, wait, uncertified, exitOnTrip, results, plot, csv, record, log, state, socket, press, json,
        };
        command.SetAction(parsed => Run(parsed.GetValue(json), new RunRequest(parsed.GetRequiredValue(config))
        {
            DurationS = parsed.GetValue(duration),
            Connect = parsed.GetValue(connect),
            PressSocket = parsed.GetValue(press),
            Start = parsed.GetValue(start),
            Wait = parsed.GetValue(wait),
            Results = parsed.GetValue(results),
            Uncertified = parsed.GetValue(uncertified),
            ExitOnTrip = parsed.GetValue(exitOnTrip),
            Plot = parsed.GetValue(plot),
            Csv = parsed.GetValue(csv),
            Record = parsed.GetValue(record),
            Log = parsed.GetValue(log),
            StateFolder = parsed.GetValue(state),
            Socket = parsed.GetValue(socket),
        }));
        return command;
    }

    private static int Run(bool json, RunRequest request)
    {
        var (revision, summary, reported) = RunSession.Run(request);
        if (summary is null)
        {
            if (json)
                JsonOutput.Print(
                    new { State = ControlState.Idle, Fault = (Fault?)null, revision.Certified, revision.Reasons, Cycles = 0, Overruns = 0 });
            return ExitCode.Refused;
        }

        if (json)
            JsonOutput.Print(summary);
        else
            Console.Out.Write(RunView.Describe(summary, StressText.Measure(revision.Plan.Law), reported ? request.Plot : null, reported ? request.Csv : null));
        return summary.State == ControlState.Tripped || !summary.Stopped ? ExitCode.Tripped : reported ? ExitCode.Success : ExitCode.BadInput;
    }

    private static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    private static Option<string> Text(string name, string value, string description)
    {
        var option = new Option<string>(name) { Description = description, HelpName = value };
        option.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: "" }])
                result.AddError($"{name}: is empty; give it a {value}");
        });
        return option;
    }
}
