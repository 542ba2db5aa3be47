using System.Reflection;
using System.Runtime.Loader;
using DslOpt.Cli.Input;
using DslOpt.Tables;

namespace DslOpt.Cli.Models;

/// <summary>The files that hold the problems: sources, or one built assembly.</summary>
internal sealed class ModelFiles
{
    private const int SourceMegabytes = 8;

    private readonly Session session;
    private byte[]? image;

    public ModelFiles(string[] paths, Session session)
    {
        (Paths, this.session) = (paths, session);
        var seen = new HashSet<string>();
        foreach (var path in paths)
        {
            InputFile.RequireExisting(path);
            switch (Path.GetExtension(path).ToUpperInvariant())
            {
                case ".DLL" or ".EXE" when paths.Length > 1:
                    throw new UsageException($"{path} is a built assembly, so it must be the only file.");
                case ".DLL" or ".EXE":
                    break;
                case ".CSPROJ" or ".SLN" or ".SLNX":
                    throw new UsageException($"{path} is a project. Name its .cs files, or build it and name the .dll.");
                case var _ when seen.Add(Path.GetFullPath(path)):
                    Sources.Add(new(path, InputFile.Bytes(path, SourceMegabytes)));
                    break;
            }
        }
    }

    public string[] Paths { get; }

    /// <summary>Those and the tables, none of which an output may overwrite.</summary>
    public required string[] Inputs { get; init; }

    public required TableSettings Tables { get; init; }

    /// <summary>Empty for a built assembly.</summary>
    public List<SourceFile> Sources { get; } = [];

    /// <summary>The classes, through the cache. Warnings are shown every time.</summary>
    public List<Type> Load()
    {
        if (Sources.Count == 0)
        {
            return LoadAgain();
        }

        var compiled = session.Cache.GetOrAdd(Sources, Compile);
        session.Terminal.Diagnose(compiled.Warnings);
        image = compiled.Image;
        return LoadAgain();
    }

    /// <summary>The classes of a build whose messages were shown. It is kept, since a solve usually follows a check.</summary>
    public List<Type> Load(Build build)
    {
        image = build.Image is null ? throw DoesNotCompile(build) : session.Cache.GetOrAdd(Sources, () => ResultOf(build)).Image;
        return LoadAgain();
    }

    /// <summary>The classes from a new copy of the assembly.</summary>
    public List<Type> LoadAgain()
    {
        try
        {
            var assembly = image is null
                ? LoadBuilt(Path.GetFullPath(Paths[0]))
                : LoadImage(image);
            var types = new List<Type>(assembly.GetTypes()).FindAll(type =>
                !type.IsAbstract && !type.ContainsGenericParameters && typeof(IProblem).IsAssignableFrom(type));
            return types.Count > 0 ? types : throw new UsageException(
                $"There is no [Problem] class in {string.Join(", ", Paths)}, or only abstract or generic ones. "
                + "'dslopt new NAME' writes an example.");
        }
        catch (BadImageFormatException)
        {
            throw new UsageException($"{Paths[0]} is not a .NET assembly. Name the .dll that the project built.");
        }
        catch (ReflectionTypeLoadException failure)
        {
            throw new UsageException($"{Paths[0]} needs something that is not beside it; try the output of 'dotnet publish'. "
                + $"{failure.LoaderExceptions[0]?.Message.Trim()}");
        }
    }

    private UsageException DoesNotCompile(Build build)
    {
        var errors = build.Messages.Count(message => message.Severity == Severity.Error);
        var lacksType = build.Messages.Exists(message => message.Id is "CS0246" or "CS0234");
        var hint = !lacksType ? ""
            : !Sources.Exists(source => source.Text.Contains("using DslOpt;", StringComparison.Ordinal)) ? " Is 'using DslOpt;' missing?"
            : " Name every file that the model needs. One that needs other packages must be built first; then name its .dll.";
        return new($"The model does not compile: {errors} error{(errors == 1 ? "" : "s")}.{hint}");
    }

    private static Assembly LoadImage(byte[] image)
    {
        var assembly = new AssemblyLoadContext("Model").LoadFromStream(new MemoryStream(image));
        Recording.SourceLines.Register(assembly, image);
        return assembly;
    }

    private static Assembly LoadBuilt(string path)
    {
        _ = AssemblyName.GetAssemblyName(path);
        var assembly = new ModelContext(path).LoadFromAssemblyPath(path);
        var (own, needed) = (
            typeof(IProblem).Assembly.GetName().Version,
            Array.Find(assembly.GetReferencedAssemblies(), name => name.Name == "DslOpt")?.Version);
        return needed > own
            ? throw new UsageException(
                $"{path} was built with DslOpt {needed!.ToString(3)}, but this tool has {own!.ToString(3)}. Update the tool.")
            : assembly;
    }

    private Compiled Compile() => ResultOf(session.Terminal.While("Compiling", _ => Compiler.Compile(Sources, session.Stop)));

    private Compiled ResultOf(Build build)
    {
        if (build.Image is null)
        {
            session.Terminal.Diagnose(Message.Show(build.Messages.FindAll(message =>
                message.Severity == Severity.Error || message is { Severity: Severity.Warning, Id: ['O', ..] })));
            throw DoesNotCompile(build);
        }

        return new(build.Image, Message.Show(build.Messages.FindAll(message => message.Severity == Severity.Warning)));
    }
}
