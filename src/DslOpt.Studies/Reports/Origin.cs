using System.Globalization;
using System.Reflection;
using DslOpt.CompilerServices;
using static DslOpt.Modelling.NumberText;

namespace DslOpt.Studies;

/// <summary>How a result came about, for a reader who wants it again.</summary>
/// <param name="Command">The tool's command line, or the call in C#.</param>
internal sealed record Origin(string Command)
{
    /// <summary>Options that change neither a result nor what it means.</summary>
    private static readonly string[] Incidental =
        [nameof(SolveOptions.Progress), nameof(SolveOptions.Journal), nameof(SolveOptions.Workers), nameof(SolveOptions.Threads)];

    /// <summary>The model's sources.</summary>
    public IReadOnlyList<DataFile> Sources { get; init; } = [];

    /// <summary>By the name of the parameter that each was given to.</summary>
    public IReadOnlyDictionary<string, DataFile> Tables { get; init; } = new Dictionary<string, DataFile>();

    public static Origin OfCall(string verb, SolveOptions options)
    {
        var settings = SettingsOf(options, new SolveOptions { Algorithm = options.Algorithm, Target = options.Target })
            .Concat(options.Algorithm == new Algorithms.Auto() ? [] : [$"Algorithm = {CodeOf(options.Algorithm)}"])
            .Concat(options.Target is null ? [] : [$"Target = {CodeOf(options.Target)}"]);
        var all = settings.Prepend($"Seed = {CodeOf(options.Seed)}").Distinct();
        return new($"design.{verb}(new SolveOptions {{ {string.Join(", ", all)} }})");
    }

    public void AddTo(HtmlPage page, SolveOptions options, string effort, TimeSpan elapsed)
    {
        var version = typeof(Result).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
        List<(string, string)> facts =
        [
            ("Command", Command),
            ("Version", $"DslOpt {version.Split('+')[0]} on .NET {Environment.Version}"),
            ("Seed", Number(options.Seed, "F0")),
            ("Effort", $"{effort} in {Number(elapsed.TotalSeconds, "0.###")} s"),
            .. Sources.Concat(Tables.Values).Select(file => ("File", $"{file.Name}, SHA-256 {file.Sha256}")),
        ];
        page.Heading("How to repeat it").Facts(facts).Note(options.TimeLimit is null
            ? "The same model, parameters, seed and version give the same result on the same kind of machine."
            : "With a time limit, another run may get more or less far.");
    }

    /// <summary>Those that differ from a plain one's.</summary>
    private static IEnumerable<string> SettingsOf(object given, object? plain) => given.GetType().GetProperties()
        .Where(property => property.SetMethod is { IsPublic: true } && !Incidental.Contains(property.Name))
        .Where(property => plain is null || !Equals(property.GetValue(given), property.GetValue(plain)))
        .Select(property => $"{property.Name} = {CodeOf(property.GetValue(given))}");

    private static string CodeOf(object? value) => value switch
    {
        null => "null",
        bool flag => flag ? "true" : "false",
        Enum => $"{value.GetType().Name}.{value}",
        TimeSpan time => $"TimeSpan.FromSeconds({CodeOf(time.TotalSeconds)})",
        Algorithm => SettingsOf(value, value.GetType().GetConstructor([])?.Invoke(null)).ToList() is [_, ..] settings
            ? $"new {value.GetType().Name} {{ {string.Join(", ", settings)} }}"
            : $"new {value.GetType().Name}()",
        IReadOnlyList<IProblem> starts => starts.Count == 1 ? "[start]" : "starts",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };
}
