using DslOpt.CompilerServices;

namespace DslOpt.Recording;

/// <summary>What the members that could not be recorded may write, so that no other member takes it for data.</summary>
internal sealed class Suspects(LoweredCode code)
{
    private readonly HashSet<int> seen = [];
    private readonly Stack<int> pending = [];

    /// <summary>The names of the fields that they assign.</summary>
    public HashSet<string> Fields { get; } = [];

    /// <summary>They change a collection or a library's object that they did not plainly make themselves.</summary>
    public bool WritesCollections { get; private set; }

    /// <summary>They run code out of sight that may reach the user's objects.</summary>
    public bool WritesAnything { get; private set; }

    public void Add(int routine)
    {
        for (Reach(routine); pending.TryPop(out var next);)
        {
            var terms = Within(code.RoutineAt(next).Body);
            var made = LocalsMadeIn(terms);
            terms.ForEach(term => Examine(term, made));
        }
    }

    private static List<Term> Within(Term body)
    {
        List<Term> terms = [body];
        for (var i = 0; i < terms.Count; i++)
        {
            terms.AddRange(terms[i].Parts);
        }

        return terms;
    }

    /// <summary>The locals that only ever hold a collection which the routine made.</summary>
    private static HashSet<int> LocalsMadeIn(List<Term> terms)
    {
        var declarations = terms.FindAll(term => term.Kind == TermKind.Declare).ToLookup(term => IsNew(term.Parts[0]), term => term.Number);
        var reassigned = terms.Where(term => term is { Kind: TermKind.Assign or TermKind.Address, Parts: [{ Kind: TermKind.Local }, ..] });
        return [.. declarations[true].Except(declarations[false]).Except(reassigned.Select(term => term.Parts[0].Number))];
    }

    private static bool IsNew(Term value) => value.Kind is TermKind.Array or TermKind.Collection
        || value is { Kind: TermKind.Library, Words: [_, _, _, _, "makes", _] };

    private void Reach(int routine)
    {
        if (seen.Add(routine))
        {
            pending.Push(routine);
        }
    }

    private void Examine(Term term, HashSet<int> made)
    {
        bool IsMadeHere(Term target) => target.Kind == TermKind.Local && made.Contains(target.Number);

        switch (term.Kind)
        {
            case TermKind.Call or TermKind.Lambda:
                Reach(term.Number);
                break;
            case TermKind.Dispatch:
                code.Shapes.FindAll(shape => shape.Overrides.ContainsKey(term.Number))
                    .ForEach(shape => Reach(shape.Overrides[term.Number]));
                break;
            case TermKind.Assign or TermKind.Address:
                NoteWrite(term.Parts[0], IsMadeHere);
                break;
            case TermKind.Library when term.Words[4] == "changes":
                // Only a method of one operand surely changes nothing but its first.
                var changesFirstOnly = !term.Words[1].Contains("Copy", StringComparison.Ordinal)
                    && term.Words[1] is not ("Sort" or "Resize");
                WritesCollections |= !(changesFirstOnly && IsMadeHere(term.Parts[0]));
                break;
            case TermKind.Invoke when term.Parts[0].Kind != TermKind.Lambda:
            case TermKind.Unread when term.Words is [_, "escapes"]:
                WritesAnything = WritesCollections = true;
                break;
        }
    }

    private void NoteWrite(Term place, Predicate<Term> isMadeHere)
    {
        if (place.Kind == TermKind.Element)
        {
            WritesCollections |= !isMadeHere(place.Parts[0]);
        }
        else if (place.Kind is TermKind.Field or TermKind.Static)
        {
            Fields.Add(place.Words[1]);
        }

        // A tuple is fetched whole, so writing one of its items changes the place that holds it.
        if (place is { Kind: TermKind.Field, Words: [_, "item"] })
        {
            NoteWrite(place.Parts[0], isMadeHere);
        }
    }
}
