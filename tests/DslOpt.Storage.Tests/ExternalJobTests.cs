using System.Globalization;
using CsCheck;

namespace DslOpt.Storage.Tests;

/// <summary>Small scripts play the other program.</summary>
public sealed class ExternalJobTests : Scratch
{
    private const string Hostile = "a b; touch x $(touch y) `touch z` | \"q\" 'r' * > w & %PATH% {{Other}} \\ é\nnext";

    private string Runs => Path.Combine(Folder, "the runs");

    [LinuxFact]
    public void AProgramOnAPathWithBlanksGetsItsTemplateInNoCulture()
    {
        Directory.CreateDirectory(Path.Combine(Folder, "my tools"));
        var program = Save("my tools/the solver", "#!/bin/sh\ncat \"$1\" mesh.txt\n");
        MakeExecutable(program);
        var job = new ExternalJob(program, "the deck.in")
        {
            Templates = [Save("the deck.in", "x = {{X}} {kept}\r\n{{All}}|{{All[1]}}|{{X,8:F3}}|{{Day}}\n")],
            Files = [Save("mesh.txt", "{{X}}")],
            Folder = Runs,
        };
        CultureInfo.CurrentCulture = new("") { NumberFormat = { NumberDecimalSeparator = "," } };

        using (var run = job.Run(new { X = 0.1 + 0.2, All = (double[])[1.5, -2e-9], Day = DayOfWeek.Monday }))
        {
            Assert.Equal(["x = 0.30000000000000004 {kept}", "1.5 -2E-09|-2E-09|   0.300|Monday", "{{X}}"], run.Output.Lines);
            Assert.Equal(0.1 + 0.2, run.Output.Number("x"));
        }

        Assert.Empty(Directory.GetDirectories(Runs));
    }

    [LinuxFact]
    public void TextFullOfShellCharactersArrivesAsItIs()
    {
        var job = new ExternalJob("sh", Save("s", "printf %s \"$1\" > argument; printf %s \"$TEXT\" > variable; cat > input"), "{{Text}}")
        {
            Templates = [Save("template", "{{Text}}")],
            Environment = new Dictionary<string, string> { ["TEXT"] = "{{Text}}" },
            Input = "{{Text}}",
        };

        using var run = job.Run(new Dictionary<string, string> { ["Text"] = Hostile });

        string[] written = ["argument", "input", "template", "variable"];
        Assert.All(written, name => Assert.Equal(Hostile, File.ReadAllText(Path.Combine(run.Folder, name))));
        Assert.Equal(written.Length + 2, Directory.GetFiles(run.Folder).Length);
    }

    [LinuxFact]
    public void AProgramThatHangsIsEndedWithItsChildren()
    {
        var job = new ExternalJob("sh", Save("s", "sleep 60 & echo $! $$ > ids; (sleep 60 & echo $! >> ids); echo meshing; wait"))
        {
            Timeout = TimeSpan.FromSeconds(1),
            Folder = Runs,
        };

        var failure = Assert.Throws<ExternalJobException>(() => job.Run(new { }));

        Assert.Matches("(?s)Timeout of 00:00:01.*meshing", failure.Message);
        Assert.Null(failure.ExitCode);
        AssertEnded(Path.Combine(failure.Folder, "ids"), count: 3);
    }

    [LinuxFact]
    public void AChildThatIsLeftBehindIsEnded()
    {
        using var run = Script("sleep 60 & echo $! > ids; echo done = 1").Run(new { });

        Assert.Equal(1, run.Output.Number("done"));
        AssertEnded(Path.Combine(run.Folder, "ids"), count: 1);
    }

    [LinuxFact]
    public async Task CancellingEndsTheProgramAndKeepsNoFolder()
    {
        var ids = Path.Combine(Folder, "ids");
        using var stop = new CancellationTokenSource();
        var job = Script($"sleep 60 & echo $! $$ > ids; mv ids '{ids}'; wait");
        var running = Task.Run(() => job.Run(new { }, stop.Token));
        Assert.True(SpinWait.SpinUntil(() => File.Exists(ids), TimeSpan.FromSeconds(30)));

        await stop.CancelAsync();

        await Assert.ThrowsAsync<OperationCanceledException>(() => running);
        AssertEnded(ids, count: 2);
        Assert.Empty(Directory.GetDirectories(Runs));
    }

    [LinuxFact]
    public void AHundredMegabytesAreReadAndQuotedBriefly()
    {
        const string Flood = "yes $(printf %0999d 0) | head -c 50000000";
        using var run = Script($"{Flood}; {Flood} >&2; echo mass 2.5").Run(new { });

        Assert.Equal(2.5, run.Output.Number("mass"));
        Assert.InRange(Assert.Throws<ExternalJobException>(() => run.Errors.Number("mass")).Message.Length, 100, 5000);
    }

    [LinuxFact]
    public void EndlessOutputIsCutOff() => Assert.Contains(
        "OutputLimit",
        Assert.Throws<ExternalJobException>(() => new ExternalJob("yes") { OutputLimit = 1 << 20, Folder = Runs }.Run(new { })).Message);

    [LinuxFact]
    public void TheFirstFailuresKeepTheirFolders()
    {
        var job = new ExternalJob("sh", Save("s", "seq 100; echo singular matrix >&2; exit 3")) { KeptFailures = 2, Folder = Runs };

        var failures = Enumerable.Range(0, 3).Select(_ => Assert.Throws<ExternalJobException>(() => job.Run(new { }))).ToList();

        Assert.All(failures, failure => Assert.Matches(@"(?s)exit code 3.*output:\s+91\s.*100.*singular matrix", failure.Message));
        Assert.Contains(failures[0].Folder, failures[0].Message);
        Assert.Equal(failures[..2].Select(failure => failure.Folder).Order(), Directory.GetDirectories(Runs).Order());
        Assert.Null(failures[2].Folder);
    }

    [LinuxFact]
    public void AMistakeInTheSetUpIsNamed()
    {
        string Refusal<T>(string argument, T values)
            where T : class => Assert.Throws<ArgumentException>(() => new ExternalJob("echo", argument).Run(values)).Message;

        Assert.Contains("{{Widht}} in an argument has no value", Refusal("{{Widht}}", new { Width = 1 }));
        Assert.Contains("would not get Width", Refusal("{Width}", new { Width = 1 }));
        Assert.Contains("Width is NaN", Refusal("{{Width}}", new { Width = double.NaN }));
        Assert.Contains("does not fit its 4 columns", Refusal("{{Width,4}}", new { Width = 1.2345 }));
        Assert.Contains("Name each", Refusal("{{X}}", new Driven()));
        Assert.Contains("batch file", Assert.Throws<ArgumentException>(() => new ExternalJob("run.BAT")).Message);
        Assert.Contains("Install it", Assert.Throws<FileNotFoundException>(() => new ExternalJob("no-such-solver").Run(new { })).Message);
    }

    [Theory]
    [InlineData("gain = 1.5D+03", 1500)]
    [InlineData("gain: -.5d-1 dB", -0.05)]
    [InlineData(" gain   0.25-101", 0.25e-101)]
    [InlineData("gain ...... 7.", 7)]
    [InlineData("{\"gain\": 2e0, \"gain2\": 3}", 2)]
    [InlineData("Finding the gain now\nmax_gain = 9\ngain=4, phase=5", 4)]
    [InlineData("gain,6", 6)]
    public void ALabelGivesItsNumber(string text, double expected) => Assert.Equal(expected, Text(text).Number("gain"));

    [Theory]
    [InlineData("regain = 1", "lacks the label 'gain'")]
    [InlineData("gain = 1\ngain = 1", "twice, on lines 1 and 2")]
    [InlineData("gain = 1\ngain = failed", "twice")]
    [InlineData("gain = 1,5", "'1,5'")]
    [InlineData("gain = 4.7k", "'4.7k'")]
    [InlineData("gain  ******", "'******'")]
    [InlineData("gain -nan", "'-nan'")]
    [InlineData("gain = 1.#INF", "'1.#INF'")]
    [InlineData("gain = 1e999", "'1e999'")]
    [InlineData("gain =\n5", "''")]
    public void ADoubtfulLabelIsAFailure(string text, string says) =>
        Assert.Contains(says, Assert.Throws<InvalidDataException>(() => Text(text).Number("gain")).Message);

    [Fact]
    public void EveryNumberSurvivesBeingWrittenAndRead() => Gen.Double.Where(double.IsFinite).Sample(
        value => Assert.Equal(value, Text(Jobs.Placeholders.Of(new { value }).Fill("v = {{value}}", "a test")).Number("v")),
        seed: "0N0XIzNsQ0O2",
        threads: 1);

    [Fact]
    public void PatternsAndLastLabelsGiveTheirNumbers()
    {
        var text = Text("residual 1e-1\nresidual 1e-5\npeak of 12.5MPa at node 7");

        Assert.Equal([1e-5, 12.5], [text.Last("residual"), text.Match(@"peak of (\S+)MPa")]);
        Assert.Contains("twice", Assert.Throws<InvalidDataException>(() => text.Match(@"residual (\S+)")).Message);
    }

    [Theory]
    [InlineData("*** Title ***\n# t  v\n-----\n s  m/s\n0  1.0D0\n\n1\t2\nTotal 3\n")]
    [InlineData("t,\"v\"\r\n0, 1\r\n1, 2\r\n")]
    [InlineData("| t | v |\n|---|---|\n| 0 | 1 |\n| 1 | 2 |")]
    public void AColumnIsFoundByHeadingOrNumber(string table) =>
        Assert.Equal([1, 2, 1, 2], [.. Text(table).Column("v"), .. Text(table).Column(2)]);

    [Theory]
    [InlineData("t v\n0 1\n1 ****")]
    [InlineData("t v\n0 1\n1\n2 3")]
    [InlineData("t v\n0 1\nNaN NaN")]
    [InlineData("t v\n0,5 1,5\n1,5 2,5")]
    [InlineData("t v\n")]
    public void ABrokenColumnIsAFailure(string table)
    {
        Assert.Throws<InvalidDataException>(() => Text(table).Column("v"));
        Assert.Throws<InvalidDataException>(() => Text(table).Column(2));
    }

    [LinuxFact]
    public void ThreadsShareAJobAndAJournalKnowsItsFiles()
    {
        const string Solver = "#!/bin/sh\ncat deck\n";
        var program = Save("solver", Solver);
        MakeExecutable(program);
        Driven Made(string deck) => new() { Job = new(program) { Templates = [Save("deck", deck)] } };
        var options = Journalled with { MaxEvaluations = 20, Threads = 4 };

        var result = Made("y = {{X}}").Solve(options);

        Assert.Equal(result.Best.X, result.Objective);
        Assert.Equal(Print(result), Print(Made("y = {{X}}").Solve(options with { Threads = 1 })));
        Assert.InRange(((SqliteJournal)options.Journal).Reused, 15, 20);
        var (same, edited) = (Made("y = {{X}}"), Made("y = -{{X}}"));
        Assert.Contains("the file deck differs", Refusal(() => edited.Solve(options)));
        Save("solver", Solver + "# version 2\n");
        Assert.Contains("the program solver differs", Refusal(() => same.Solve(options)));
    }

    [Fact]
    public void AJobThatAJournalCannotSeeIsRefused() =>
        Assert.Contains("Keep the job in a field", Assert.Throws<ArgumentException>(() => new MakingJobs().Solve(Journalled)).Message);

    private static void MakeExecutable(string path)
    {
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }
    }

    /// <summary>An orphan stays a zombie where nothing collects it, and a zombie has no command line.</summary>
    private static void AssertEnded(string idFile, int count)
    {
        static bool HasEnded(string id)
        {
            try
            {
                return File.ReadAllText($"/proc/{id}/cmdline") == "";
            }
            catch (IOException)
            {
                return true;
            }
        }

        var ids = File.ReadAllText(idFile).Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(count, ids.Length);
        Assert.True(SpinWait.SpinUntil(() => ids.All(HasEnded), TimeSpan.FromSeconds(10)));
    }

    private ExternalJob Script(string text) => new("sh", Save("script", text)) { Folder = Runs };

    private JobText Text(string content) => new(Save("text", content), "it", reason => new InvalidDataException(reason));

    private string Save(string name, string text)
    {
        File.WriteAllText(Path.Combine(Folder, name), text);
        return Path.Combine(Folder, name);
    }
}

public sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "It needs sh and /proc.";
}

[Problem]
internal sealed partial class Driven
{
    public ExternalJob Job { get; init; }

    [Variable(1, 2)] public double X { get; set; }

    [Objective] public double Y { get; private set; }

    [Simulation]
    public void Simulate(CancellationToken cancellationToken)
    {
        using var run = Job.Run(new { X }, cancellationToken);
        Y = run.Output.Number("y");
    }
}

[Problem]
internal sealed partial class MakingJobs
{
    [Variable(1, 2)] public double X { get; set; }

    [Objective] public double Y => new ExternalJob("echo", "y {{X}}").Run(new { X }).Output.Number("y");
}
