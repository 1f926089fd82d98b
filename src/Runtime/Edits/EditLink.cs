using System.ComponentModel;
using System.Text;
using System.Text.Json;
using NLog;
using Stressloop.Recording;
using Stressloop.Runtime.Os;
using Stressloop.Runtime.Timing;

namespace Stressloop.Runtime.Edits;

/// <summary>
/// The near side of live reload: it starts the process that judges edits, takes its verdicts, and appends each to the change log.
/// </summary>
internal sealed class EditLink : IDisposable
{
    private readonly Revisions revisions;
    private readonly ILogger logger;
    private readonly string logPath;
    private readonly ChildProcess judge;
    private readonly CpuAffinity bystander;
    private readonly Queue<byte[]> unwritten = new();
    private readonly Lock writing = new();
    private volatile bool judgeEnded;
    private int drainsToSkip;

    private EditLink(Revisions revisions, string stateFolder, int? loopCpu, ILogger logger)
    {
        (this.revisions, this.logger, logPath) = (revisions, logger, Path.Combine(stateFolder, "changes.jsonl"));
        judge = new ChildProcess([JudgedEdit.ChildCommand, "--", stateFolder]);
        bystander = new CpuAffinity(judge.Id, loopCpu);
        revisions.Pending.JudgeBegan();
        new Thread(Listen) { Name = "edits", IsBackground = true }.Start();
    }

    /// <returns>Null if no process can be started, which is no reason to stop the loop.</returns>
    public static EditLink? TryStart(Revisions revisions, string stateFolder, int? loopCpu, ILogger logger)
    {
        try
        {
            return new EditLink(revisions, stateFolder, loopCpu, logger);
        }
        catch (Win32Exception e)
        {
            logger.Warn($"Edits will take effect only after a restart: {e.Message}");
            return null;
        }
    }

    /// <summary>Does what can block: the log, the disk and the pipe. Call it regularly, from one thread.</summary>
    public void Drain()
    {
        if (revisions.Pending.HasJudge)
            bystander.Confine(revisions.DrivesAreOn);
        while (revisions.Unlogged.TryDequeue(out var report))
        {
            if (report.Verdict == EditVerdict.RolledBack)
                TellJudge();
            unwritten.Enqueue([.. SavedJson.Write(report), (byte)'\n']);
            drainsToSkip = 0;
            logger.Log(
                report.Verdict is EditVerdict.Refused or EditVerdict.NeedsRestart ? LogLevel.Warn : LogLevel.Info, report.ToString());
        }

        while (revisions.Pending.Unsent.TryDequeue(out string? order))
            Send(new JudgeRequest(null, order));
        if (unwritten.Count > 0 && drainsToSkip-- <= 0)
            Append();
        if (judgeEnded)
            logger.Warn("The process that checks edits has ended. The gains stay as they are; edits take effect only after a restart.");
        judgeEnded = false;
    }

    public void Dispose() => judge.Send(ProcessSignal.Kill);

    private void Listen()
    {
        try
        {
            TellJudge();
            while (judge.Output.ReadLine() is { } line)
            {
                var edit = SavedJson.Read<JudgedEdit>(Encoding.UTF8.GetBytes(line));
                if (!revisions.Take(edit))
                    TellJudge();
            }
        }
        catch (Exception e) when (e is IOException or JsonException)
        {
            // It died in the middle of a line.
        }

        revisions.Pending.JudgeEnded();
        judgeEnded = true;
    }

    private void TellJudge() => Send(new JudgeRequest(revisions.Current.Revision, null) { Watches = revisions.Pending.Watches });

    private void Send(JudgeRequest request)
    {
        try
        {
            lock (writing)
            {
                judge.Input.BaseStream.Write([.. SavedJson.Write(request), (byte)'\n']);
                judge.Input.BaseStream.Flush();
            }
        }
        catch (IOException)
        {
            // It has ended, which the listening thread reports.
        }
    }

    private void Append()
    {
        const int DrainsBetweenAttempts = 200;
        try
        {
            // Opened alone, because two controllers that share the folder would write at the same offset.
            using var file = new FileStream(logPath, FileMode.Append, FileAccess.Write, FileShare.None, bufferSize: 0);
            for (; unwritten.TryPeek(out byte[]? line); unwritten.Dequeue())
                file.Write(line);
            file.Flush(flushToDisk: true);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            drainsToSkip = DrainsBetweenAttempts;
            logger.Warn($"The change log cannot be written now, and will be tried again: {e.Message}");
        }
    }
}
