using MathNet.Numerics.Statistics;
using Stressloop.Hal;
using Stressloop.Plant.Linear;
using Stressloop.Rigs;
using Stressloop.Setup;

namespace Stressloop.Bench.Presses;

/// <summary>Times one cycle of the gPC press against the period, and reads it against a direct solve of the same specimen.</summary>
internal sealed class PressBenchmark : IBenchmark
{
    private const int Cycles = 1500;
    private const double PeriodUs = 1000;

    private static readonly (string Name, string Toml, double StdPerS, double CorrelationMm)[] Rigs =
    [
        ("soft bar", """
            specimen = { length_mm = 1000, area_mm2 = 100, modulus_mpa = 100, density_kg_m3 = 1e6 }
            material = { model = "linear", slope_per_s = 1.4 }
            control = { target_stress_mpa = 70, kappa = [0.8, 0.8] }
            rig = { delay_cycles = 1, actuator_lag_ms = 2, sensor_lag_ms = 0.2, frame_stiffness_kn_mm = 1, frame_damping_kn_s_m = 5 }
            """, 0.1, 300),
        ("hot steel", """
            specimen = { length_mm = 15, area_mm2 = 78.54, modulus_mpa = 1e5, density_kg_m3 = 7600 }
            material = { model = "linear", slope_per_s = -670 }
            control = { target_stress_mpa = 70, kappa = [0.998, 1] }
            rig = { driven = "left", delay_cycles = 1, actuator_lag_ms = 3, frame_stiffness_kn_mm = 400, frame_damping_kn_s_m = 20 }
            """, 67, 5),
    ];

    private static readonly (int Terms, int Degree)[] Bases = [(4, 4), (5, 4), (6, 4), (7, 4), (6, 5), (9, 4), (7, 5), (6, 6)];

    public string Name => "press";

    public string Summary => "A cycle of the gPC press against the period, and the largest press that holds 1 kHz";

    public bool Run(string[] arguments)
    {
        // The first presses let the compiler finish optimising.
        foreach (var rig in Rigs)
            Measure(Config(rig, 4, 4));

        bool met = true;
        Console.WriteLine($"{"rig",-11}{"modes",6}{"cells",7}{"steps",7}{"p50 µs",8}{"p99 µs",8}{"of period",11}{"error at ξ*",13}");
        foreach (var rig in Rigs)
        {
            int largest = 0;
            foreach (var (terms, degree) in Bases)
            {
                var (size, median, p99, error) = Measure(Config(rig, terms, degree));
                Console.WriteLine(
                    $"{rig.Name,-11}{size.Modes,6}{size.Cells,7}{size.StepsPerCycle,7}{median,8:0}{p99,8:0}{median / PeriodUs,11:0.00}{error,13:0.0e0}");
                met &= error < 0.005;
                if (median > RealTimeFit.Share * PeriodUs)
                    break;
                largest = size.Modes;
            }

            Console.WriteLine($"{rig.Name}: the largest of these within {RealTimeFit.Share:0%} of the period has {largest} modes");
            met &= largest >= 70;
        }

        Console.WriteLine($"{(met ? "Met" : "NOT MET")}: 70 modes hold 1 kHz, and the readings are within 0.5 % of a direct solve.");
        return met;
    }

    private static RigConfig Config((string Name, string Toml, double StdPerS, double CorrelationMm) rig, int terms, int degree) => RigConfig.Parse(
        $$"""
        format = 1
        {{rig.Toml}}
        uncertainty = { std_per_s = {{rig.StdPerS}}, correlation_mm = {{rig.CorrelationMm}}, terms = {{terms}}, degree = {{degree}} }
        simulation = { realization = [1.5, -1, 0.8, -2] }
        """,
        "press.toml");

    private static (PressSize Size, double MedianUs, double P99Us, double Error) Measure(RigConfig config)
    {
        var (press, direct) = (new LinearPress(PressFactory.PopulationModel(config)), new LinearPress(PressFactory.SpecimenModel(config)));
        var gain = config.Control.GainOn(config.Specimen)!.Value;
        double[] timesUs = new double[Cycles];
        double error = 0, peak = 0;
        for (int cycle = 0; cycle < Cycles; cycle++)
        {
            long before = MonotonicClock.NowNs;
            Hold(press);
            timesUs[cycle] = (MonotonicClock.NowNs - before) / 1e3;
            Hold(direct);
            error = Math.Max(error, Math.Abs(press.DeviationMpa.Left - direct.DeviationMpa.Left));
            peak = Math.Max(peak, Math.Abs(direct.DeviationMpa.Left));
        }

        return (press.Size, timesUs.Median(), timesUs.Percentile(99), error / peak);

        void Hold(LinearPress each) => each.Advance(new Ends(-gain.Left * each.DeviationMpa.Left, -gain.Right * each.DeviationMpa.Right));
    }
}
