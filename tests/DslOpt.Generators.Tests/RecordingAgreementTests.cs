using DslOpt.Recording.Tests;

namespace DslOpt.Generators.Tests;

/// <summary>Recorded graphs against the classes' own members. DSLOPT_SEEDS asks for more seeds than the default.</summary>
public class RecordingAgreementTests
{
    private const int Classes = 25;

    public static TheoryData<int> Seeds =>
        [.. Enumerable.Range(1, int.TryParse(Environment.GetEnvironmentVariable("DSLOPT_SEEDS"), out var count) ? count : 2)];

    [Theory, MemberData(nameof(Seeds))]
    public void RandomEverydayCodeIsReadAndAgrees(int seed)
    {
        var constructs = new RandomConstructs(seed);
        var sources = Enumerable.Range(0, Classes).Select(i => constructs.Class($"P{i}")).ToArray();
        var assembly = Harness.Load([RandomConstructs.Types, .. sources]);

        Assert.All(sources, (source, i) =>
        {
            var failure = Record.Exception(() => Agreement.CheckWhole((IProblem)Activator.CreateInstance(assembly.GetType($"P{i}"))));
            Assert.True(failure is null, $"{failure?.Message}\n{source[source.IndexOf("[Objective]", StringComparison.Ordinal)..]}");
        });
    }
}
