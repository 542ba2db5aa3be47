using DslOpt.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Modelling;
using DslOpt.Recording;
using Microsoft.CodeAnalysis;
using Xunit.Abstractions;

namespace DslOpt.Generators.Tests;

/// <summary>
/// The reader alone, without the check that would hide its faults, against compiled code at every design of a grid. DSLOPT_MEMBERS asks for
/// more members than the default.
/// </summary>
public class RandomMemberTests(ITestOutputHelper output)
{
    private const int MembersPerAssembly = 150;

    /// <summary>A member that takes more than some 100,000 calls and passes counts as refused.</summary>
    private const int MostPolls = 100;

    private static readonly double[][] Grid =
    [
        .. from n in Enumerable.Range(-2, 6) from m in Enumerable.Range(0, 3) from isOn in Enumerable.Range(0, 2)
           from x in new[] { -1.5, 0, 0.75 }
           select new[] { n, m, isOn, x },
    ];

    [Fact]
    public void NoMemberIsMisreadAndNineInTenAreRead()
    {
        var wanted = int.TryParse(Environment.GetEnvironmentVariable("DSLOPT_MEMBERS"), out var count) ? count : 2 * MembersPerAssembly;
        var (members, reasons, differences) = (0, new List<string>(), new List<string>());
        for (var seed = 0; members < wanted; seed++)
        {
            var generator = new RandomMembers(seed);
            var sources = Enumerable.Range(0, MembersPerAssembly).Select(i => generator.Class($"P{i}")).ToArray();
            var assembly =
                Harness.Load(seed % 2 == 0 ? OptimizationLevel.Release : OptimizationLevel.Debug, [RandomMembers.Types, .. sources]);
            foreach (var (i, source) in sources.Index())
            {
                members++;
                var instance = (IProblem)Activator.CreateInstance(assembly.GetType($"P{i}"));
                var (recorded, own) = (Read(instance), Array.ConvertAll(Grid, design => Run(instance, design)));
                if (recorded.Unread is [{ Reason: var reason }])
                {
                    var isRight = reason.Contains("throws for every design", StringComparison.Ordinal)
                        && Array.TrueForAll(own, value => value is null);
                    reasons.AddRange(isRight ? [] : [$"{reason}\n{source}"]);
                }
                else if (FirstDifference(recorded, own) is { } difference)
                {
                    differences.Add($"Seed {seed}, {difference}\n{source}");
                }
            }
        }

        output.WriteLine($"{members} members: {members - reasons.Count} read, {differences.Count} with a difference.");
        reasons.ForEach(reason => output.WriteLine($"Refused: {reason}"));
        Assert.True(differences.Count == 0, string.Join("\n", differences.OrderBy(text => text.Length)));
        Assert.InRange(reasons.Count, 0, members / 10);
    }

    private static RecordedModel Read(IProblem instance)
    {
        var members = new MemberList();
        instance.List(members);
        var (model, polls) = (new Snapshot(instance).Declared, 0);
        var reading = Recorder.Nothing(model, new("Cost", "it takes too many steps for a test"));
        Interruption.Run(() => ++polls > MostPolls, () => reading = Recorder.Record(members, model, instance, null));
        return reading.Recorded;
    }

    /// <returns>Null if it throws.</returns>
    private static double? Run(IProblem instance, double[] design)
    {
        var readings = new Readings();
        instance.Write(design);
        return Record.Exception(() => instance.Measure(design, readings)) is null ? readings.Values[0] : null;
    }

    private static string FirstDifference(RecordedModel recorded, double?[] own)
    {
        var values = new double[recorded.Graph.Nodes.Length];
        foreach (var (design, expected) in Grid.Zip(own))
        {
            recorded.Graph.Evaluate(design, values);
            double? found = recorded.Fault >= 0 && values[recorded.Fault] != 0 ? null : values[recorded.Objectives[0]];
            if (!found.Equals(expected))
            {
                return $"N, M, On, X = {string.Join(", ", design)}: the code gives {expected?.ToString("R", null) ?? "an exception"}, "
                    + $"and the graph {found?.ToString("R", null) ?? "an exception"}";
            }
        }

        return null;
    }
}
