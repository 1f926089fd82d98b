using System.Net;
using Microsoft.Playwright;
using Stressloop.Controller;
using Stressloop.Runtime.Remote;
using Stressloop.Support;

namespace Stressloop.Dashboard.Tests;

/// <summary>A held jog on the real controller. Nothing else would end it: the bar is soft, and there are no limits.</summary>
[Collection(nameof(Chromium))]
public sealed class JogTests : IDisposable
{
    private readonly Chromium chromium;
    private readonly Scratch scratch = new();
    private readonly Child controller;
    private readonly ServedPage served;
    private readonly ControlClient client;

    public JogTests(Chromium chromium)
    {
        (this.chromium, client) = (chromium, new ControlClient(scratch.PathOf("s")));
        controller = Child.Stressloop(
            "run", Repo.PathOf("tests/Dashboard.Tests/bar.toml"), "--wait", "--state-dir", scratch.Folder, "--socket", client.SocketPath);
        served = new ServedPage(client.SocketPath);
    }

    public void Dispose()
    {
        served.Dispose();
        controller.Dispose();
        scratch.Dispose();
    }

    [SkippableFact]
    public async Task It_ends_with_the_finger_the_focus_the_link_the_page_and_the_dashboard()
    {
        await using (var panel = await Panel.OpenAsync(chromium, served))
        {
            var page = panel.Page;
            await EndsWith(panel, finger => Panel.Move(finger, "touchEnd"), isLifted: true);
            await EndsWith(panel, finger => Panel.Move(finger, "touchCancel"), isLifted: true);
            await EndsWith(panel, finger => Panel.Move(finger, "touchMove", new { x = 500, y = 400 }));
            await EndsWith(panel, _ => page.EvaluateAsync("dispatchEvent(new Event('blur'))"));
            await EndsWith(panel, _ => page.Keyboard.PressAsync("Escape"));
            await EndsWith(panel, _ => page.Context.SetOfflineAsync(true), afterwards: () => page.Context.SetOfflineAsync(false));
            await EndsWith(panel, _ => Signal("STOP"), afterwards: () => Signal("CONT"));
            await EndsWith(panel, _ => page.CloseAsync(), isLifted: true);
        }

        await using var another = await Panel.OpenAsync(chromium, served);
        await EndsWith(another, _ => Signal("KILL"));
    }

    [Fact]
    public void A_renewal_moves_nothing_after_its_release_a_stop_or_another_hold()
    {
        served.WaitForMetric("stressloop_state{state=\"ready\"} 1");
        foreach (string ending in new[] { "release?ticket=TICKET", "stop", "hold?left=-1&right=-1" })
        {
            string ticket = served.Command("hold?left=1&right=1").Body.Split(' ')[^1].Trim();
            Assert.Equal(HttpStatusCode.OK, served.Command(ending.Replace("TICKET", ticket, StringComparison.Ordinal)).Status);
            Assert.Equal(HttpStatusCode.Conflict, served.Command($"renew?ticket={ticket}").Status);
        }

        Assert.Contains("no faster than 10 mm/s", served.Command("hold?left=11&right=0").Body, StringComparison.Ordinal);
        Assert.Equal(HttpStatusCode.BadRequest, served.Command("hold?left=NaN&right=0").Status);
        Assert.Contains("max_zero_mpa", client.Tare().Refusal, StringComparison.Ordinal);
        Assert.DoesNotContain("jogging", controller.Text, StringComparison.Ordinal);
    }

    private Task Signal(string name)
    {
        served.Process.Signal(name);
        return Task.CompletedTask;
    }

    private async Task EndsWith(Panel panel, Func<ICDPSession, Task> ending, bool isLifted = false, Func<Task>? afterwards = null)
    {
        await panel.View("setup");
        await panel.Page.TapAsync("#speeds label:first-child");
        var finger = await HoldUntilJogging(panel);
        await ending(finger);
        controller.WaitUntil(() => client.Status().State == ControlState.Ready, "the end of the jog");

        // What was held up arrives now, with the finger still down.
        if (afterwards is not null)
        {
            double stoodAtMm = client.Status().PositionMm[0];
            await afterwards();
            await panel.Shows("#state", "ready");
            await Task.Delay(300);
            Assert.Equal(stoodAtMm, client.Status().PositionMm[0], 0.002);
        }

        if (!isLifted)
            await Panel.Move(finger, "touchEnd");
    }

    // A busy machine can let a jog lapse, and then an operator presses again.
    private async Task<ICDPSession> HoldUntilJogging(Panel panel)
    {
        for (int presses = 0; ; presses++)
        {
            Assert.True(presses < 100, $"The ram never jogs.\n{served.Process.Text}");
            var finger = await panel.Touch("#forward");
            await Task.Delay(450);
            if (client.Status().State == ControlState.Jogging)
                return finger;
            await Panel.Move(finger, "touchEnd");
        }
    }
}
