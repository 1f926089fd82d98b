using System.Globalization;
using System.Text.RegularExpressions;
using Stressloop.Bench.Commissioning;
using Stressloop.Commissioning.Manoeuvres;
using Stressloop.Commissioning.Measuring;
using Stressloop.Commissioning.Modelling;
using Stressloop.Hal;
using Stressloop.Plant;
using Stressloop.Setup;
using Stressloop.Support;

namespace Stressloop.Commissioning.Tests;

/// <summary>The hydraulic example, whose gain is 1.15, behind a PLC that scans by its own clock.</summary>
public sealed class PlcTests
{
    [Fact]
    public void A_scan_that_beats_against_the_cycle_bends_no_gain_and_hides_no_response()
    {
        var (found, stroke) = PlcCase.Run(4000, new PlcScan(3.4e-3) { HasImage = true }, "return_velocity_gain = [0.7, 1]\n");

        Assert.Equal((null, null), (stroke.Refusal, stroke.Harm));
        Assert.Equal(1.15, found!.Rig.Drive!.VelocityGain.Left, 0.02);
        Assert.Equal(0.7, found.Rig.Drive.ReturnVelocityGain!.Value.Left, 0.02);
        Assert.Equal(180, found.Rig.Drive.Ram!.DriveStiffnessKnMm, 40.0);
        Assert.Equal(3.4e-3, found.Timing!.ScanS, 1e-5);
        Assert.Equal((1, null), (found.Tolerance.DelayCycles, found.AdvisedPeriodUs));
        Assert.InRange(found.Tolerance.Unexplained!.Share[0], 0, 0.3);
        Assert.InRange(stroke.ErrorPercent, 0, 1.5);
    }

    [Fact]
    public void The_period_that_a_refusal_names_works()
    {
        var scan = new PlcScan(3.97e-3) { Jitter = 0.1 };
        string refusal = PlcCase.Run(2000, scan).Stroke.Refusal!;
        int periodUs = int.Parse(Regex.Match(refusal, @"control\.period_us = (\d+)").Groups[1].Value, CultureInfo.InvariantCulture);

        var stroke = PlcCase.Run(periodUs, scan).Stroke;

        Assert.Equal((5000, null, null), (periodUs, stroke.Refusal, stroke.Harm));
    }

    [Theory]
    [InlineData(0.3, 1, 1)]
    [InlineData(1.00005, 1, 1)]
    [InlineData(1.15, 1, 2)]
    [InlineData(1.25, 8, 2)]
    [InlineData(3, 10, 3)]
    public void The_scan_is_timed_across_stalls_and_the_counters_wrap_and_sets_the_spread_of_the_delay(double scanMs, int countsPerScan, int spreadCycles)
    {
        var meter = new ScanMeter(1e-3);
        for (int ms = 0, cycle = 0; ms < 80_000; cycle++)
        {
            int periods = cycle % 1000 == 999 ? 30 : 1;
            ms += periods;
            var reading = default(RigReading) with { SampleCounter = (ushort)(countsPerScan * (long)(ms / scanMs)) };
            meter.Observe(new JogStep(reading, Ends.Zero, periods, Regular: true), follows: cycle > 0);
        }

        Assert.Equal(scanMs, 1e3 * meter.Timing.ScanS, 0.005 * scanMs);
        Assert.Equal(spreadCycles, meter.Timing.DelaySpreadCycles(1e-3));
    }

    [Theory]
    [InlineData(0.3, "control.period_us = 6500")]
    [InlineData(0, "Look for friction")]
    public void A_bound_as_large_as_the_response_is_refused_only_where_the_loop_works(double slipShare, string advice)
    {
        var config = RigConfig.Load(Repo.PathOf("config/hydraulic/dummy.toml"));
        var stand = new TestStand(config.Specimen, JogSession.PlanFor(config) with { PeriodS = 4e-3 }, 178, true);
        void Judge(params double[] shares) => MachineModel.RequireUseful(
            new RigModel(DrivenEnds.Left, 1, 2, 0, null), new RigTolerance { Unexplained = new ResponseBound([3, 20, 100], shares) }, stand,
            new SampleTiming(3.01e-3, 3.01e-3, slipShare));

        Judge(0.5, 0.5, 5);
        Assert.Contains(advice, Assert.Throws<MeasurementException>(() => Judge(0.5, 1, 0.1)).Message);
    }
}
