using System.Text;
using Stressloop.Config;
using Stressloop.Recording;
using Stressloop.Runtime.Edits;
using Stressloop.Setup;

namespace Stressloop.Launch.Verdicts;

/// <summary>
/// The far side of live reload, in a process of its own. It is told the revision in force, one line each time that it cannot know it,
/// watches the config, and answers every save with a line. It ends with its input.
/// </summary>
public sealed class EditJudge(TextReader input, TextWriter output, CertificateStore store)
{
    private Revision inForce = null!;

    public void Run()
    {
        if (!Listen())
            return;
        new Thread(Watch) { Name = "watch", IsBackground = true }.Start();
        while (Listen())
        {
            // The end of the input ends the process, even in the middle of a long design.
        }
    }

    private static EditReport Report(EditVerdict verdict, string reason, IReadOnlyList<KeyChange> changes) =>
        new(DateTimeOffset.Now, verdict, reason, changes);

    private bool Listen()
    {
        if (input.ReadLine() is not { } line)
            return false;
        Volatile.Write(ref inForce, SavedJson.Read<Revision>(Encoding.UTF8.GetBytes(line)));
        return true;
    }

    private void Watch()
    {
        string path = inForce.ConfigPath;
        for (var detector = new SaveDetector(inForce.ConfigText); ; Thread.Sleep(SaveDetector.Interval))
        {
            var sight = FileSight.Of(path);
            if (!detector.IsNewSave(sight))
                continue;
            var running = Volatile.Read(ref inForce);
            var edit = sight.Text is { } text
                ? Judge(running, text)
                : new JudgedEdit(Report(EditVerdict.Refused, sight.Problem!, []), null);
            if (edit.Revision is { } next && (FileSight.Of(path).Text != sight.Text || !TryPutInForce(next, running)))
            {
                const string Overtaken = "Another save or a rollback overtook it while it was being certified.";
                edit = new JudgedEdit(Report(EditVerdict.Refused, Overtaken, edit.Report.Changes), null);
            }

            output.WriteLine(Encoding.UTF8.GetString(SavedJson.Write(edit)));
            output.Flush();
        }
    }

    private bool TryPutInForce(Revision next, Revision judgedAgainst) =>
        ReferenceEquals(Interlocked.CompareExchange(ref inForce, next, judgedAgainst), judgedAgainst);

    private JudgedEdit Judge(Revision running, string text)
    {
        if (running.Build != Fingerprint.Build)
            return new JudgedEdit(
                Report(EditVerdict.NeedsRestart, "The program has been replaced since the controller started.", []), null);
        try
        {
            string? fingerprint = FingerprintOf(text, running.ConfigPath);
            var decision = Reload.Decide(RigConfig.Parse(running.ConfigText, running.ConfigPath), running.Plan, text);
            var report = Report(decision.Verdict, decision.Reason, decision.Changes);
            if (decision is not { Config: { } config, Certificate: { } certificate })
                return new JudgedEdit(report, null);

            var revision = CertificateStore.RevisionOf(config, certificate);
            if (fingerprint == Fingerprint.Of(config))
                store.Save(fingerprint, revision);
            return new JudgedEdit(report, revision with { Plan = running.Plan with { Law = revision.Plan.Law } });
        }
        catch (Exception e)
        {
            // Whatever goes wrong with one edit, the old gains stay and the next edit is heard.
            return new JudgedEdit(Report(EditVerdict.Refused, $"It could not be judged: {e.Message}", []), null);
        }
    }

    private static string? FingerprintOf(string text, string path)
    {
        try
        {
            return Fingerprint.Of(RigConfig.Parse(text, path));
        }
        catch (InputException)
        {
            return null;
        }
    }
}
