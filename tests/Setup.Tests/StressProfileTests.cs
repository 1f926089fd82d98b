using System.Globalization;
using System.Text;
using Stressloop.Config;
using Stressloop.Setup.Tables.Steps;
using Stressloop.Support;

namespace Stressloop.Setup.Tests;

public sealed class StressProfileTests
{
    [Theory]
    [InlineData("0,60\n0.5,72.5\n2,58\n")]
    [InlineData("time_s,stress_mpa\n0, 60\n0.5, 72.5\n\n2, 58")]
    [InlineData("sep=;\nVersuch 7, Probe 3;;\n;;\nZeit;Fließspannung;\ns;N/mm²;\n0;60;\n0,5;72,5;\n2;58;\n;;\n")]
    [InlineData("\"Time (s)\",\"Stress (MPa)\"\n\"0\",\"60\"\n\"0,5\",\"72,5\"\n\"2\",\"58\"\n")]
    [InlineData("Stress [GPa]\tTemperature\tTime [ms]\n0.06\t1100\t0\n0.0725\t1100\t500\n5.8E-2\t1100\t2000\n")]
    [InlineData("# time (s)  stress (MPa)\n  0.0   60\n  0.5   72.5\n# slower now\n  2.0   58\n")]
    [InlineData("t,σ\n0,-60\n0.5,−72.5\n2,-58\n")]
    [InlineData(",s,MPa\n,0,60\n,0.5,72.5\n,2,58\n")]
    [InlineData("time,,stress,note\n0,,60,\"start, v1.2\"\n0.5,,72.5,\n2,,58,end\n")]
    [InlineData("0 ,60\n0.5, 72.5\n2 , 58\n")]
    [InlineData("Profile 12\n0;60\n0,5;72,5\n2;58\n")]
    public void The_ways_of_saving_one_profile_read_alike(string text)
    {
        var curve = StressProfile.Parse(text);

        Assert.Equal([0, 0.5, 2], curve.X);
        Assert.Equal([60, 72.5, 58], curve.Y.Select(stress => Math.Round(stress, 9)));
    }

    [Theory]
    [InlineData("", "has no row of two numbers")]
    [InlineData("time,stress\n0,60\n", "at least two")]
    [InlineData("time,stress\n0,0,60,5\n0,5,72,5\n", "line 2: has 4 cells, but the table has 2 columns")]
    [InlineData("0,60\n0,5,72\n", "line 2:")]
    [InlineData("0;60\n0.5;1,072\n", "line 2: \"1,072\" has a comma")]
    [InlineData("time (ms);stress\n0;60\n1,500;70\n2,000;65\n", "line 3: \"1,500\" could be")]
    [InlineData("time,stress\n0,60\n1,\n2,58\n", "line 3:")]
    [InlineData("time,stress\n0,6O\n1,60\n2,58\n", "line 2: is neither")]
    [InlineData("time,stress\nn/a,60\n1,60\n2,58\n", "line 2: is neither")]
    [InlineData("time,stress\n０,６０\n1,60\n2,58\n", "line 2: is neither")]
    [InlineData("time,temperature,stress\n0,1100,60\n,1100,65\n", "line 3: lacks a number")]
    [InlineData("time,stress\n0,60\n#VALUE!,70\n2,58\n", "line 3: lacks a number")]
    [InlineData("time,stress\n0,60\n1,NaN\n", "line 3:")]
    [InlineData("0,60\n2,70\n1,65\n", "line 3: the time 1 s does not rise")]
    [InlineData("0,60\n1,-5\n", "line 2: the stress is -5 MPa")]
    [InlineData("time (s),force (kN)\n0,5\n1,6\n", "head exactly one")]
    [InlineData("time (s),stress (bar)\n0,5\n1,6\n", "give it in one of MPa")]
    [InlineData("time_us,stress\n0,5\n1,6\n", "give it in one of s")]
    [InlineData("time,true stress,engineering stress\n0,5,5\n1,6,7\n", "head exactly one")]
    [InlineData("time,stress\n0,60\n1,70\ntime,stress\n2,50\n", "line 4:")]
    public void What_could_be_misread_is_refused_with_its_cause(string text, string message) =>
        Assert.Contains(message, Assert.Throws<FormatException>(() => StressProfile.Parse(text)).Message, StringComparison.Ordinal);

    [Fact]
    public void Random_profiles_survive_every_separator_decimal_mark_and_encoding()
    {
        using var scratch = new Scratch();
        var random = new Random(5);
        for (int trial = 0; trial < 60; trial++)
        {
            double[] times = [.. Enumerable.Range(0, random.Next(2, 30)).Select(i => i + random.NextDouble())];
            double[] stresses = [.. times.Select(_ => 2000 * random.NextDouble())];
            char separator = ";\t, "[trial % 4], mark = separator != ',' && random.Next(2) == 0 ? ',' : '.';
            string Spell(double value) => value.ToString("R", CultureInfo.InvariantCulture).Replace('.', mark);
            var lines = times.Zip(stresses, (time, stress) => $"{Spell(time)}{separator}{Spell(stress)}")
                .Prepend($"Zeit (s){separator}Spannung (N/mm²)");
            File.WriteAllText(
                scratch.PathOf("p.csv"), string.Join("\r\n", lines), new[] { Encoding.UTF8, Encoding.Unicode, Encoding.Latin1 }[trial % 3]);

            var curve = StressProfile.Read(scratch.PathOf("p.csv"));

            Assert.Equal(times, curve.X);
            Assert.Equal(stresses, curve.Y);
        }
    }

    [Fact]
    public void A_file_past_the_limit_is_refused_by_name()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("long.csv", string.Concat(Enumerable.Range(0, StressProfile.MaxPoints + 1).Select(i => $"{i},60\n")));

        Assert.Equal(
            $"{path}: has 10001 rows; thin it out to at most 10000", Assert.Throws<InputException>(() => StressProfile.Read(path)).Message);
    }
}
