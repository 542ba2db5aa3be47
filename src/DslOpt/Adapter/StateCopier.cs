using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using DslOpt.Copying;

namespace DslOpt.CompilerServices;

/// <summary>Gives a copy of an instance the objects that it must own. Two members that held the same object still do.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class StateCopier
{
    /// <summary>
    /// Arrays that are only read are copied up to this many elements, so that a caller can refill one for the next problem.
    /// </summary>
    private const int LargestKept = 10_000;

    private readonly IProblem original;
    private readonly bool isTemplate;
    private Dictionary<object, object>? copies;
    private HashSet<object>? shared;
    private Action<ModelBuilder>? noteSharing;

    private StateCopier(IProblem original, bool isTemplate)
    {
        this.original = original;
        this.isTemplate = isTemplate;
    }

    private Dictionary<object, object> Copies => copies ??= new(ReferenceEqualityComparer.Instance);

    /// <summary>Copies an array, with the arrays inside it, or an <see cref="ICloneable"/>.</summary>
    [return: NotNullIfNotNull(nameof(original))]
    public T? Copy<T>(T? original)
        where T : class
    {
        if (original is null)
        {
            return null;
        }

        if (!Copies.TryGetValue(original, out var known))
        {
            Copies[original] = known = ((ICloneable)original).Clone();
            if (known is Array[] rows)
            {
                for (var i = 0; i < rows.Length; i++)
                {
                    rows[i] = Copy(rows[i]);
                }
            }
        }

        return (T)known;
    }

    /// <summary>For an array that is only read: its copy if it is small or is written under another name, and else itself.</summary>
    [return: NotNullIfNotNull(nameof(array))]
    public T? Keep<T>(T? array)
        where T : class => array is Array elements && (Copies.ContainsKey(array) || IsSmall(elements, LargestKept)) ? Copy(array) : array;

    /// <summary>Replaces all that <paramref name="copy"/> leads to and an evaluation may write, and all on the way, with copies.</summary>
    public void Own(IProblem copy, CopyRules rules)
    {
        ArgumentNullException.ThrowIfNull(copy);
        ArgumentNullException.ThrowIfNull(rules);

        // A class that stands in front of the instance, as a test function does, is not what its objects refer to.
        var source = copy.GetType() == original.GetType() ? original : copy;
        var known = !isTemplate && Lineage.Shares.TryGetValue(original, out var earlier) ? earlier : null;
        var ownership = new Ownership(copy, source, rules, known);
        new Cloner(ownership, Copies).Run(copy, source);
        shared = ownership.Shared;
        if (ownership.Race is { } race)
        {
            noteSharing = model =>
            {
                model.Traits |= ModelTraits.SharesState;
                model.SharedState ??= rules.IsThreadSafe ? null : race;
            };
        }
    }

    /// <summary>The first copy of a caller's instance, from which all others are made.</summary>
    /// <param name="design">The caller's instance.</param>
    /// <param name="noteSharing">Tells a description of anything written that copies must share.</param>
    internal static IProblem TemplateOf(IProblem design, out Action<ModelBuilder>? noteSharing)
    {
        var copier = new StateCopier(design, isTemplate: true);
        var template = copier.Run();
        noteSharing = copier.noteSharing;
        return template;
    }

    internal static IProblem CopyOf(IProblem design) => new StateCopier(design, isTemplate: false).Run();

    private static bool IsSmall(Array array, long most) => array.LongLength <= most
        && (array is not Array[] rows || Array.TrueForAll(rows, row => row is null || IsSmall(row, most / rows.Length)));

    private IProblem Run()
    {
        var copy = original.ShallowCopy();
        copy.Detach(this);
        if (shared is not null)
        {
            Lineage.Shares.AddOrUpdate(copy, shared);
        }

        return copy;
    }

    /// <summary>Apart, so that a class of plain numbers never loads it.</summary>
    private static class Lineage
    {
        /// <summary>What each copy shares with the others.</summary>
        public static readonly ConditionalWeakTable<IProblem, HashSet<object>> Shares = [];
    }
}
