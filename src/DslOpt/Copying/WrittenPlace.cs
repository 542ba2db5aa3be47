using System.ComponentModel;

namespace DslOpt.CompilerServices;

/// <summary>Objects that an evaluation may change, as the generator found them.</summary>
/// <param name="path">
/// The steps from the instance, between slashes: a member's name, <c>[]</c> for items, <c>=></c> for what a delegate captured, and
/// <c>*</c> for any number of any steps.
/// </param>
/// <param name="type">The name of their class or of a base class, or empty for any.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class WrittenPlace(string path, string type)
{
    /// <summary>
    /// The write is in a callback that only reports. It counts only where the instance leads to the object in another way too.
    /// </summary>
    public bool IsReport { get; init; }

    /// <summary>An evaluation puts a new object there first, so it does not matter if the old one cannot be copied.</summary>
    public bool IsRenewed { get; init; }

    internal string[] Steps { get; } = path.Split('/', StringSplitOptions.RemoveEmptyEntries);

    internal bool Fits(object value)
    {
        for (var level = value.GetType(); level is not null; level = level.BaseType)
        {
            if (level.Name == type)
            {
                return true;
            }
        }

        return type.Length == 0;
    }
}

/// <summary>What the generator knows of a class, from which the runtime finds the objects that each copy must own.</summary>
/// <param name="problem">The class.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class CopyRules(Type problem)
{
    /// <summary>What an evaluation may change.</summary>
    public IReadOnlyList<WrittenPlace> Writes { get; init; } = [];

    /// <summary>The names of the captured variables that the project's stored lambdas depend on.</summary>
    public IReadOnlyList<string> Captured { get; init; } = [];

    /// <summary>
    /// The statics that an evaluation uses, as the full name of the class, a colon and the member's name. What they hold stays shared.
    /// </summary>
    public IReadOnlyList<string> Statics { get; init; } = [];

    /// <summary>The user vouches for what stays shared.</summary>
    public bool IsThreadSafe { get; init; }

    internal Type Problem => problem;
}
