using System.Diagnostics;
using System.Reflection;
using System.Runtime.Loader;
using DslOpt.CompilerServices;

namespace DslOpt.Cli.Models;

/// <summary>An exception from the user's code, told by its line and not by a stack trace.</summary>
internal static class Failures
{
    public const string Flag = "--failures-are-infeasible";

    public static bool IsFromModel(Exception failure) => PlaceOf(Cause(failure), null) is not null;

    public static string Describe(string doing, Exception failure, ModelFiles files)
    {
        var cause = Cause(failure);
        return $"{doing} threw {cause.GetType().Name}: {cause.Message}{PlaceOf(cause, files)}";
    }

    /// <param name="failure">What the run threw. Its message has the design.</param>
    /// <param name="type">The class that was solved.</param>
    /// <param name="settings">Its parameters.</param>
    /// <param name="files">Where it came from.</param>
    public static string Describe(EvaluationException failure, ProblemType type, IReadOnlyList<Setting> settings, ModelFiles files) =>
        failure.Message.Replace(nameof(SolveOptions.EvaluationTimeout), "--timeout", StringComparison.Ordinal)
        + PlaceOf(Cause(Replay(failure, type, settings, files) ?? failure.InnerException!), files)
        + $"\nIf some designs are expected to fail, add {Flag} to count them as infeasible. --timeout ends one that hangs.";

    /// <summary>
    /// Code that has run often is inlined, which loses its line. In a new copy of the assembly it is not,
    /// so a formula is run once more there.
    /// </summary>
    private static Exception? Replay(EvaluationException failure, ProblemType type, IReadOnlyList<Setting> settings, ModelFiles files)
    {
        try
        {
            var snapshot = failure.Design.AsProblem().Snapshot;
            if (!snapshot.Model.Has(ModelTraits.Simulated | ModelTraits.Noisy) && failure.InnerException is not TimeoutException)
            {
                var design = snapshot.DesignOf(failure.Design);
                var fresh = new ProblemType(
                    files.LoadAgain().First(other => other.FullName == type.Type.FullName), files).Instantiate(settings);
                fresh.Write(design);
                fresh.Measure(design, new Readings());
            }

            return null;
        }
        catch (Exception again)
        {
            return again.GetType().FullName == failure.InnerException!.GetType().FullName ? again : null;
        }
    }

    private static Exception Cause(Exception failure) =>
        failure is TargetInvocationException or TypeInitializationException or AggregateException && failure.InnerException is { } inner
            ? Cause(inner)
            : failure;

    private static bool IsInModel(StackFrame frame) =>
        frame.GetMethod()?.Module.Assembly is { } assembly && AssemblyLoadContext.GetLoadContext(assembly) != AssemblyLoadContext.Default;

    private static string? PlaceOf(Exception failure, ModelFiles? files)
    {
        var frames = Array.FindAll(new StackTrace(failure, fNeedFileInfo: true).GetFrames(), frame =>
            IsInModel(frame) && !frame.GetMethod()!.Name.StartsWith("DslOpt.IProblem.", StringComparison.Ordinal));
        if (Array.Find(frames, frame => frame.GetFileName()?.EndsWith(".g.cs", StringComparison.Ordinal) == false) is not { } own)
        {
            return frames is [var first, ..] ? $"\nin {first.GetMethod()!.DeclaringType?.Name}.{first.GetMethod()!.Name}" : null;
        }

        var (path, line, start) = (own.GetFileName()!, own.GetFileLineNumber(), Math.Max(0, own.GetFileColumnNumber() - 1));
        var source = files?.Sources.Find(file => file.Path == path)?.Text.ReplaceLineEndings("\n").Split('\n').ElementAtOrDefault(line - 1);
        return $"\nat {path}({line},{start + 1})"
            + (source is null ? "" : "\n" + new Place(path, line, source, start, source.TrimEnd().Length - start).Excerpt());
    }
}
