using Microsoft.Playwright;

namespace Stressloop.Dashboard.Tests;

[CollectionDefinition(nameof(Chromium))]
public sealed class SharedChromium : ICollectionFixture<Chromium>;

/// <summary>The headless Chromium on the PATH, started once for all tests.</summary>
public sealed class Chromium : IAsyncLifetime
{
    private const float PatienceMs = 60_000;

    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome"];

    private static readonly string[] Offline =
        ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
            "--disable-sync"];

    private IPlaywright? playwright;
    private IBrowser? browser;

    /// <summary>A touch screen the size of the smallest panel, with no cookies.</summary>
    public async Task<IPage> NewPageAsync()
    {
        Skip.If(browser is null, "There is no chromium on the PATH.");
        var page = await browser.NewPageAsync(new() { ViewportSize = new() { Width = 800, Height = 480 }, HasTouch = true });
        page.SetDefaultTimeout(PatienceMs);
        return page;
    }

    public async Task InitializeAsync()
    {
        string? program = Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator)
            .SelectMany(folder => Names.Select(name => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);
        if (program is null)
            return;
        Assertions.SetDefaultExpectTimeout(PatienceMs);
        playwright = await Playwright.CreateAsync();
        browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = program, Args = Offline });
    }

    public async Task DisposeAsync()
    {
        if (browser is not null)
            await browser.DisposeAsync();
        playwright?.Dispose();
    }
}
