using Stressloop.Config;

namespace Stressloop.Hal.Devices;

/// <summary>Every <see cref="IDriver"/> in this assembly.</summary>
public static class DriverCatalog
{
    public static IReadOnlyList<IDriver> All { get; } =
    [
        .. typeof(IDriver).Assembly.GetExportedTypes()
            .Where(type => type.IsClass && type.IsAssignableTo(typeof(IDriver)))
            .Select(type => (IDriver)Activator.CreateInstance(type)!)
            .OrderBy(driver => driver.Name, StringComparer.Ordinal),
    ];

    /// <summary>One device's table, whose keys depend on its <c>driver</c>.</summary>
    public static Shape<DeviceSettings> Device { get; } = Shape.Variants("driver", [.. All.Select(driver => (driver.Name, driver.Keys))]);
}
