using System.Globalization;
using System.Reflection;
using DslOpt.Generators;
using DslOpt.Generators.Declarations;
using DslOpt.Generators.Formulas;
using DslOpt.Generators.Intervals;

namespace DslOpt.Analyzers.Tests;

/// <summary>Random classes, compiled and run, against what the analysis says of them. SOUNDNESS_CLASSES sets how many.</summary>
public class SoundnessTests
{
    private const int Designs = 60;

    private static readonly int Count = int.Parse(
        Environment.GetEnvironmentVariable("SOUNDNESS_CLASSES") ?? "16", CultureInfo.InvariantCulture);
    private static readonly string[] Sources =
        [.. Enumerable.Range(0, Count).Select(seed => new RandomFormulas(seed, isSmooth: seed % 3 == 0).Class($"C{seed}"))];
    private static readonly Assembly Compiled = Harness.Load(
        [.. Sources.Select(source => source.Replace("[Problem]", "", StringComparison.Ordinal))]);

    [Fact]
    public void EverySampledValueLiesInItsInterval()
    {
        var (compared, bounded) = (0, 0);
        for (var seed = 0; seed < Count; seed++)
        {
            var (problem, formulas, flattener) = Read(seed);
            var random = new Random(seed);
            foreach (var member in formulas.Members)
            {
                var roots = flattener.Flatten([.. member.Values, member.Fault]);
                var tape = new Tape(roots, flattener, new Effort(long.MaxValue, default));
                for (var trial = 0; trial < Designs; trial++)
                {
                    var (instance, places) = Draw(seed, problem, random);
                    tape.RunOver([.. tape.Domains.Select(domain => Around(places[domain.Name], domain, random))]);
                    foreach (var (value, root) in (tape.RangeOf(roots[^1]).IsFalse
                        ? Evaluate(instance, member.Member.Name) ?? throw new InvalidOperationException("An unforeseen exception")
                        : []).Zip(roots))
                    {
                        var range = tape.RangeOf(root);
                        Assert.True(
                            range.Contains(value),
                            $"{member.Member.Name} is {value}, outside [{range.Low}, {range.High}], in {Sources[seed]}");
                        (compared, bounded) = (compared + 1, bounded + (range.HasInfinity ? 0 : 1));
                    }
                }
            }
        }

        Assert.InRange(compared, Count * Designs * 3, int.MaxValue);
        Assert.InRange(bounded, compared * 3 / 4, compared);
    }

    /// <summary>Each limit is the value at one design, so that the design holds, or fails, by nothing at all.</summary>
    [Theory]
    [InlineData("OPT104", true)]
    [InlineData("OPT105", false)]
    public void NothingIsProvedThatAKnownDesignRefutes(string id, bool holds)
    {
        var models = Enumerable.Range(0, Count).Select(seed =>
        {
            var (problem, random) = (Read(seed).Problem, new Random(seed));
            var instance = Draw(seed, problem, random).Instance;
            var rules = from member in new[] { "Cost()", "Rule", "Guarded", "Whole", "Several[0]", "Several[1]" }
                        let value = Evaluate(instance, member.Split('(', '[')[0])?[member == "Several[1]" ? 1 : 0]
                        where value is not null
                        select member is "Rule" or "Guarded" ? (value == 1 ? member : "!" + member)
                            : double.IsNaN(value.Value) ? $"double.IsNaN({member})"
                            : $"{member} {(random.Next(2) == 0 ? "<=" : ">=")} {Numbers.Literal(value)}";
            return Sources[seed].Replace("[Constraint]", "", StringComparison.Ordinal)
                .Replace("[Constraint(AtLeast = -5)]", "", StringComparison.Ordinal)[..^1]
                + string.Concat(rules.Select((rule, i) => $"[Constraint] bool G{i} => {(holds ? "" : "!")}({rule});\n")) + "}";
        });
        var found = Editor.Find("OPT10", [.. models]);
        Assert.DoesNotContain(found, finding => finding.Id == id);
        Assert.Contains(found, finding => finding.Id == (holds ? "OPT105" : "OPT104"));
    }

    private static (ProblemClass Problem, ClassFormulas Formulas, Flattener Flattener) Read(int seed)
    {
        var compilation = Harness.Parse(Sources[seed]);
        var problem = ProblemReader.Read(compilation.GetTypeByMetadataName($"C{seed}"), compilation, default);
        var bodies = new Bodies(compilation.GetSemanticModel(compilation.SyntaxTrees[0]), default);
        var formulas = new ClassFormulas(problem, bodies);
        return (problem, formulas, new Flattener(problem, formulas, bodies, new Effort(long.MaxValue, default)));
    }

    private static Side Around(double place, Domain domain, Random random)
    {
        var reach = Math.Pow(10, -random.Next(0, 4)) * random.Next(0, 9);
        reach = domain.IsDiscrete ? Math.Floor(reach) : reach;
        return new(Math.Max(domain.Whole.Low, place - reach), Math.Min(domain.Whole.High, place + reach), 0);
    }

    private static (object Instance, Dictionary<string, double> Places) Draw(int seed, ProblemClass problem, Random random)
    {
        var instance = Compiled.CreateInstance($"C{seed}");
        var places = new Dictionary<string, double>();
        foreach (var variable in problem.Variables)
        {
            var values = Enumerable.Range(0, variable.IsArray ? variable.Count ?? 5 : 1).Select(element =>
            {
                var domain = new Domain(variable, element);
                var place = domain.Whole.Low
                    + ((domain.Whole.High - domain.Whole.Low) * (random.Next(3) == 0 ? random.Next(3) / 2.0 : random.NextDouble()));
                return domain.ValueAt(places[domain.Name] = domain.IsDiscrete ? Math.Round(place) : place);
            }).ToArray();
            var type = instance.GetType().GetProperty(variable.Name)?.PropertyType ?? typeof(int);
            var value = type.IsArray ? values
                : type.IsEnum ? Enum.ToObject(type, (int)values[0])
                : Convert.ChangeType(values[0], type, CultureInfo.InvariantCulture);
            instance.GetType().InvokeMember(
                variable.Name, BindingFlags.SetProperty | BindingFlags.SetField, null, instance, [value], CultureInfo.InvariantCulture);
        }

        return (instance, places);
    }

    /// <summary>Null if it throws.</summary>
    private static double[] Evaluate(object instance, string member)
    {
        try
        {
            var value = instance.GetType().InvokeMember(
                member, BindingFlags.GetProperty | BindingFlags.InvokeMethod, null, instance, null, CultureInfo.InvariantCulture);
            return value as double[] ?? [Convert.ToDouble(value, CultureInfo.InvariantCulture)];
        }
        catch (TargetInvocationException)
        {
            return null;
        }
    }
}
