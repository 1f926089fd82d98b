using Stressloop.Controller.Plans;

namespace Stressloop.Controller.Monitors;

/// <summary>Ends an unloading that has nothing to take off. A reading that does not fall as the rams back away is a zero that has drifted.</summary>
public struct ReleaseMonitor(LoadPoint start)
{
    private LoadPoint mark = start;

    public bool IsFree(LoadPoint now, MonitorSettings settings)
    {
        if (now.LoadMpa < mark.LoadMpa - settings.UnloadedMpa())
            mark = now;
        return mark.PositionMm - now.PositionMm > ContactSearch.StretchesToBelieveAJump * settings.ClearMm;
    }
}
