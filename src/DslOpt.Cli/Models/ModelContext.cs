using System.Reflection;
using System.Runtime.Loader;

namespace DslOpt.Cli.Models;

/// <summary>Loads a built assembly with its own dependencies, but with the tool's DslOpt, so that both mean the same types.</summary>
internal sealed class ModelContext(string path) : AssemblyLoadContext(nameof(ModelContext))
{
    private readonly AssemblyDependencyResolver resolver = new(path);

    protected override Assembly? Load(AssemblyName assemblyName) =>
        assemblyName.Name is not "DslOpt" && resolver.ResolveAssemblyToPath(assemblyName) is { } found ? LoadFromAssemblyPath(found) : null;

    protected override nint LoadUnmanagedDll(string unmanagedDllName) =>
        resolver.ResolveUnmanagedDllToPath(unmanagedDllName) is { } found ? LoadUnmanagedDllFromPath(found) : 0;
}
