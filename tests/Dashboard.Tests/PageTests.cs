using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Stressloop.Controller;
using Stressloop.Runtime.Edits;
using Stressloop.Support;
using static Microsoft.Playwright.Assertions;

namespace Stressloop.Dashboard.Tests;

public sealed partial class PageTests(Chromium chromium) : IClassFixture<Chromium>, IAsyncLifetime
{
    private IPage page = null!;

    public Task InitializeAsync() => Task.CompletedTask;

    public Task DisposeAsync() => page?.CloseAsync() ?? Task.CompletedTask;

    [SkippableFact]
    public async Task An_operator_watches_a_real_controller_through_an_edit_and_stops_it()
    {
        page = await chromium.NewPageAsync();
        using var scratch = new Scratch();
        string text = File.ReadAllText(Repo.PathOf("tests/Dashboard.Tests/bar.toml")), config = scratch.Write("bar.toml", text);
        using var controller = Child.Stressloop("run", config, "--state-dir", scratch.Folder, "--socket", scratch.PathOf("s"));
        controller.WaitFor("State: running");
        using var served = new ServedPage(scratch.PathOf("s"));
        ConcurrentQueue<string> requests = [], errors = [];
        page.Request += (_, request) => requests.Enqueue(request.Url);
        page.PageError += (_, error) => errors.Enqueue(error);

        await page.GotoAsync(served.Url);
        await Shows("#state", "running");
        await Shows("#stress", "70.0");
        foreach (string line in new[] { "left", "target", "band" })
            await Expect(page.Locator($"#stress-chart .{line}")).ToHaveAttributeAsync("d", DrawnLine());
        File.WriteAllText(config, text.Replace("target_stress_mpa = 70", "target_stress_mpa = 72", StringComparison.Ordinal));
        await Shows("#verdict", "accepted");
        await Shows("#target", "72.0");
        await page.ClickAsync("#stop");
        await Shows("#state", "ready");

        Assert.Empty(errors);
        Assert.All(requests, url => Assert.StartsWith(served.Url, url, StringComparison.Ordinal));
        Assert.True(await page.EvaluateAsync<bool>("document.getElementById('stop').getBoundingClientRect().bottom <= innerHeight"));
    }

    [SkippableFact]
    public async Task Start_takes_two_presses_and_a_trip_shows_its_first_fault_until_reset()
    {
        page = await chromium.NewPageAsync();
        using var controller = new FakeController();
        using var served = new ServedPage(controller.SocketPath);
        await page.GotoAsync(served.Url);
        await Shows("#stress", "50.5");

        await page.EvaluateAsync("async () => { const start = document.getElementById('start'); "
            + "while (start.disabled) await new Promise(go => setTimeout(go, 20)); start.click(); start.click(); }");
        await Shows("#start", "Confirm start");
        Assert.Empty(controller.Commands);
        while (controller.Commands.IsEmpty)
            await page.ClickAsync("#start", new() { Delay = 500 });

        controller.Status = controller.Status with { SpecimenId = "<b>7", SpecimenUsed = true, Change = Change.NotTaken };
        await Shows("#specimen", "specimen <b>7, used");
        await Expect(page.Locator("#change")).ToBeVisibleAsync();
        controller.Status = controller.Status with { Warnings = ["drive_gain", "noise"] };
        await Shows("#cause", "Warning: drive gain, noise.");
        await Expect(page.Locator("#advice")).ToContainTextAsync("commission it again");
        controller.Status = controller.Status with { State = ControlState.Tripped, Fault = Fault.LinkLost, Obstacle = Fault.EmergencyStop };
        await Shows("#cause", "First fault: link lost.");
        await Expect(page.Locator("#start")).ToBeDisabledAsync();
        controller.Status = controller.Status with { Refusal = "It is still down." };
        await page.ClickAsync("#reset");
        await Shows("#answer", "It is still down.");
        Assert.Equal(["start", "reset"], controller.Commands);
    }

    [SkippableFact]
    public async Task A_hung_loop_a_hung_dashboard_and_a_dead_controller_each_show_as_stale()
    {
        page = await chromium.NewPageAsync();
        using var controller = new FakeController();
        using var served = new ServedPage(controller.SocketPath);
        await page.GotoAsync(served.Url);
        (Action Break, string Cause, Action Mend)[] failures =
        [
            (() => controller.LoopHangs = true, "its loop stands still", () => controller.LoopHangs = false),
            (() => served.Process.Signal("STOP"), "The dashboard does not answer", () => served.Process.Signal("CONT")),
            (controller.Die, "no controller answers", () => { }),
        ];

        foreach (var failure in failures)
        {
            await Shows("#state", "ready");
            failure.Break();
            await Shows("#cause", failure.Cause);
            await Shows("#state", "Stale data");
            await Expect(page.Locator("#stress")).ToHaveCSSAsync("text-decoration-line", "line-through");
            await Expect(page.Locator("#start")).ToBeDisabledAsync();
            await Expect(page.Locator("#stop")).ToBeEnabledAsync();
            failure.Mend();
        }
    }

    [SkippableFact]
    public async Task After_the_token_is_typed_names_from_a_config_stay_text()
    {
        const string Markup = "<img src=x onerror=alert(1)>";
        page = await chromium.NewPageAsync();
        using var controller = new FakeController();
        var edit = new EditReport(DateTimeOffset.UnixEpoch, EditVerdict.Refused, Markup, [new KeyChange(Markup, null, Markup)]);
        controller.Status = controller.Status with { ConfigPath = $"/{Markup}", LastEdit = edit };
        using var served = new ServedPage(controller.SocketPath, withToken: true);

        await page.GotoAsync(served.Url);
        await page.FillAsync("#token", ServedPage.Token);
        await page.PressAsync("#token", "Enter");

        foreach (string place in new[] { "#config", "#reason", "#changes" })
            await Shows(place, Markup);
        Assert.Equal(0, await page.Locator("img").CountAsync());
        Assert.Equal($"{served.Url}/", page.Url);
    }

    private Task Shows(string selector, string text) => Expect(page.Locator(selector)).ToContainTextAsync(text);

    [GeneratedRegex(@"^M[\d. ]+L[\d. ]+L")]
    private static partial Regex DrawnLine();
}
