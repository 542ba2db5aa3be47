using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.Loader;

namespace DslOpt.Evaluation;

/// <summary>The code outside a problem's own project that its evaluations can run.</summary>
[RequiresUnreferencedCode(ValueText.Reflects)]
internal sealed class Libraries
{
    /// <summary>These, and the names that go on from them after a dot, are updated with .NET and are no part of a model.</summary>
    private static readonly string[] Framework =
        ["System", "mscorlib", "netstandard", "Microsoft.CSharp", "Microsoft.VisualBasic", "Microsoft.Win32", "Microsoft.Extensions"];

    private readonly Assembly project;

    /// <param name="project">Holds the adapter. The generator has described its code.</param>
    /// <param name="called">The names of the assemblies that it calls. Its own stands for all that it refers to.</param>
    public Libraries(Assembly project, IEnumerable<string> called)
    {
        this.project = project;
        foreach (var name in called)
        {
            Add(name == project.GetName().Name ? project : Load(new(name), project));
        }

        Called.Remove(project);
    }

    /// <summary>Those, and all that they refer to.</summary>
    public HashSet<Assembly> Called { get; } = [];

    public static bool IsFramework(Assembly assembly) => assembly.IsDynamic || IsFramework(assembly.GetName());

    /// <summary>
    /// A digest of the code that objects and functions bring along from further assemblies, or null if they bring none. Only what they can
    /// run counts, since such an assembly is often the program that sets the run up.
    /// </summary>
    public string? DigestOfOthers(IEnumerable<MemberInfo> sources)
    {
        var others = sources.Where(source => IsOther(source.Module.Assembly)).ToList();
        return others.Count == 0 ? null : CodeDigest.Of(others, type => IsOther(type.Assembly));
    }

    private static bool IsFramework(AssemblyName name) =>
        Array.Exists(Framework, start => $"{name.Name}.".StartsWith($"{start}.", StringComparison.Ordinal));

    /// <summary>Null for a dependency that is not there, and so cannot be called.</summary>
    private static Assembly? Load(AssemblyName name, Assembly user)
    {
        try
        {
            return IsFramework(name) ? null : AssemblyLoadContext.GetLoadContext(user)?.LoadFromAssemblyName(name);
        }
        catch (Exception absent) when (absent is IOException or BadImageFormatException)
        {
            return null;
        }
    }

    private bool IsOther(Assembly assembly) =>
        assembly != project && assembly != typeof(IProblem).Assembly && !Called.Contains(assembly) && !IsFramework(assembly);

    private void Add(Assembly? library)
    {
        if (library is not null && library != typeof(IProblem).Assembly && Called.Add(library))
        {
            Array.ForEach(library.GetReferencedAssemblies(), name => Add(Load(name, library)));
        }
    }
}
