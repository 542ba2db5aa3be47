using DslOpt.Generators.Declarations;
using DslOpt.Recording;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using static DslOpt.Generators.Lowering.Terms;

namespace DslOpt.Generators.Lowering;

/// <summary>
/// Lowers one method, with its lambdas and local functions, which share its frame's slots. It decides nothing about data and variables,
/// and never fails: what it cannot express becomes a term that ends the recording if it is reached. This part holds the routines.
/// </summary>
internal sealed partial class Lowerer(LoweredClass lowered, LoweredRoutine routine)
{
    /// <summary>Both the lowering and the recorder recurse on the code, so its depth is bounded.</summary>
    private const int DeepestCode = 300;

    private readonly Compilation compilation = lowered.Problem.Compilation;
    private readonly Shapes shapes = lowered.Shapes;
    private readonly Dictionary<ISymbol, int> slots = new(SymbolEqualityComparer.Default);
    private readonly HashSet<ISymbol> captured = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<ISymbol, int> localFunctions = new(SymbolEqualityComparer.Default);
    private readonly List<ISymbol> strays = [];
    private int nextSlot = FrameSlots.FirstLocal;
    private int depth;
    private SyntaxNode? current;

    public void LowerReader(ISymbol member)
    {
        var arguments = (member as IMethodSymbol)?.Parameters.Select(_ => Null) ?? [];
        var value = member is IMethodSymbol method
            ? Call(method, This, [.. arguments], isVirtual: true)
            : Member(member, This, [], isVirtual: true).Read();
        Finish([], Term(TermKind.Return, value));
    }

    public void LowerWriter(ISymbol member)
    {
        var value = nextSlot++;
        Finish([value], Member(member, This, [], isVirtual: true).Write(Local(value)));
    }

    public void LowerZero() => Finish([], Term(TermKind.Return, Constant(0.0)));

    public void LowerMethod(IMethodSymbol method)
    {
        var declared = method.PartialImplementationPart ?? method;
        var pieces = method.MethodKind == MethodKind.Constructor ? PiecesOfConstructor(declared) : [lowered.Bodies.Of(method)];
        pieces.ForEach(NoteCaptures);
        var prologue = Prologue(declared);
        var body = method.MethodKind == MethodKind.Constructor ? Constructor(declared, pieces) : Body(declared, pieces[0]);
        Finish([.. declared.Parameters.Select(SlotOf)], Term(TermKind.Block, [.. prologue, .. DeclareStrays(), body]), declared.IsIterator);
    }

    private static string Routine(int frameSize, bool isIterator, IEnumerable<int> parameters, string body) =>
        Term(TermKind.Routine, [Word(frameSize), isIterator ? "iterator" : "plain", .. parameters.Select(Word), body]);

    private void Finish(int[] parameters, string body, bool isIterator = false) =>
        routine.Text = Routine(nextSlot, isIterator, [FrameSlots.This, .. parameters], body);

    private string Body(IMethodSymbol method, IOperation? body)
    {
        if (method.IsAsync)
        {
            return Unread($"it waits for {method.Name}, which is async", escapes: true, body);
        }

        if (body is not null)
        {
            return Statement(body);
        }

        if (method.AssociatedSymbol is IPropertySymbol property && Shapes.BackingFieldOf(property) is { } field)
        {
            var place = shapes.Field(field, This);
            return method.ReturnsVoid ? Term(TermKind.Assign, place, Local(SlotOf(method.Parameters[0]))) : Term(TermKind.Return, place);
        }

        return method.IsPartialDefinition
            ? Nothing
            : Unread($"it calls {TitleOf(method)}, whose code is not in this project", escapes: true);
    }

    private static string TitleOf(ISymbol member) => member is IMethodSymbol { MethodKind: MethodKind.Constructor }
        ? $"new {member.ContainingType.Name}"
        : $"{member.ContainingType.Name}.{((member as IMethodSymbol)?.AssociatedSymbol ?? member).Name}";

    /// <summary>A term that ends the recording. The code inside it is kept, so that the recorder can see what that may write.</summary>
    private string Unread(string reason, bool escapes, params IEnumerable<IOperation?> inside)
    {
        var place = current;
        return UnreadWith(reason, escapes, [.. inside.OfType<IOperation>().Select(Statement)], place);
    }

    private string UnreadWith(string reason, bool escapes, IEnumerable<string> inside, SyntaxNode? place = null)
    {
        routine.Obstacle ??= new(reason, place ?? current);
        return Term(TermKind.Unread, [Word(reason), escapes ? "escapes" : "contained", .. inside]);
    }

    private string Nested(IOperation operation, Func<IOperation, string> lower)
    {
        var outer = current;
        current = operation.Syntax;
        var term = ++depth > DeepestCode ? Unread("its code nests too deeply", escapes: true) : lower(operation);
        depth--;
        current = outer;
        return term;
    }

    private int SlotOf(ISymbol variable) => slots.TryGetValue(variable, out var slot) ? slot : slots[variable] = nextSlot++;

    private static bool IsByReference(ISymbol variable) =>
        variable is ILocalSymbol { IsRef: true } or IParameterSymbol { RefKind: RefKind.Ref or RefKind.Out };

    private string PlaceOf(ISymbol variable)
    {
        // A variable that a skipped declaration brings into scope still needs its box.
        if (variable is ILocalSymbol && captured.Contains(variable) && !slots.ContainsKey(variable))
        {
            strays.Add(variable);
        }

        var slot = Local(SlotOf(variable));
        return captured.Contains(variable) || IsByReference(variable) ? Term(TermKind.Indirect, slot) : slot;
    }

    private List<string> DeclareStrays() => strays.ConvertAll(variable => Declare(variable, Unset));

    private string Declare(ISymbol variable, string value) =>
        Term(TermKind.Declare, Word(SlotOf(variable)), captured.Contains(variable) ? Term(TermKind.Box, value) : value);

    /// <summary>Computes a value once, and gives the term that reads it again.</summary>
    private string Keep(string value, List<string> before)
    {
        if (value == This || value.StartsWith("(Number ", StringComparison.Ordinal))
        {
            return value;
        }

        var slot = nextSlot++;
        before.Add(Term(TermKind.Declare, Word(slot), value));
        return Local(slot);
    }

    private List<string> Prologue(IMethodSymbol method) =>
        [.. method.Parameters.Where(captured.Contains).Select(parameter => Declare(parameter, Local(SlotOf(parameter))))];

    /// <summary>Finds the variables that a lambda or a local function uses but does not own. They live in boxes.</summary>
    private void NoteCaptures(IOperation? root)
    {
        var pending = new Stack<(IOperation Operation, IMethodSymbol? Function)>(root is null ? [] : [(root, null)]);
        while (pending.Count > 0)
        {
            var (operation, function) = pending.Pop();
            var variable = (operation as ILocalReferenceOperation)?.Local
                ?? (ISymbol?)(operation as IParameterReferenceOperation)?.Parameter;
            if (variable is not null && function is not null && !variable.ContainingSymbol.Is(function))
            {
                captured.Add(variable);
            }

            function = (operation as IAnonymousFunctionOperation)?.Symbol ?? (operation as ILocalFunctionOperation)?.Symbol ?? function;
            foreach (var child in operation.ChildOperations)
            {
                pending.Push((child, function));
            }
        }
    }

    private void LowerFunction(int number, IMethodSymbol function, IOperation? body)
    {
        var prologue = Prologue(function);
        var text = Term(TermKind.Block, [.. prologue, Body(function, body)]);
        lowered.Routines[number].Text = Routine(0, function.IsIterator, function.Parameters.Select(SlotOf), text);
    }

    private string Lambda(IAnonymousFunctionOperation lambda)
    {
        var number = lowered.Reserve();
        LowerFunction(number, lambda.Symbol, lambda.Body);
        return Term(TermKind.Lambda, Word(number));
    }

    private int LocalFunction(IMethodSymbol function)
    {
        function = function.OriginalDefinition;
        if (!localFunctions.TryGetValue(function, out var number))
        {
            number = localFunctions[function] = lowered.Reserve();
            lowered.Routines[number].Text = Routine(
                0, isIterator: false, [], Term(TermKind.Unread, Word("it calls a local function that is not read"), "escapes"));
        }

        return number;
    }

    private string MethodGroup(IMethodReferenceOperation group)
    {
        var before = new List<string>();
        var receiver = group.Instance is null ? null : Keep(Expression(group.Instance), before);
        var isExtension = receiver is not null && group.Method is { IsExtensionMethod: true, IsStatic: true };
        var parameters = group.Method.Parameters.Skip(isExtension ? 1 : 0).Select(_ => nextSlot++).ToList();
        List<string> arguments = [.. isExtension ? [receiver!] : Array.Empty<string>(), .. parameters.Select(Local)];
        var call = Call(group.Method, isExtension ? null : receiver, arguments, isVirtual: !group.Instance.IsBase());
        var number = lowered.Reserve();
        lowered.Routines[number].Text = Routine(0, isIterator: false, parameters, Term(TermKind.Return, call));
        return Let(before, Term(TermKind.Lambda, Word(number)));
    }

    /// <summary>The call of the base or of another constructor, the body, and the initialisers of the fields.</summary>
    private List<IOperation?> PiecesOfConstructor(IMethodSymbol constructor)
    {
        IOperation? Bound(SyntaxNode? syntax) =>
            syntax is null ? null : lowered.Bodies.ModelOf(syntax).GetOperation(syntax, lowered.Bodies.CancellationToken);

        var syntax = constructor.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax();
        var chained = (syntax as ConstructorDeclarationSyntax)?.Initializer
            ?? (SyntaxNode?)(syntax as TypeDeclarationSyntax)?.BaseList?.Types.OfType<PrimaryConstructorBaseTypeSyntax>().FirstOrDefault();
        var skipsInitializers = chained.IsKind(SyntaxKind.ThisConstructorInitializer)
            || constructor is { IsImplicitlyDeclared: true, ContainingType.IsValueType: true };
        var initializers = constructor.ContainingType.GetMembers().Where(member => !member.IsStatic && !skipsInitializers)
            .Select(InitializerOf);
        return [Bound(chained), lowered.Bodies.Of(constructor), .. initializers.Select(Bound).OfType<IOperation>()];
    }

    private static EqualsValueClauseSyntax? InitializerOf(ISymbol member) =>
        member is IFieldSymbol or IPropertySymbol ? State.ProjectCode.InitialiserOf(member) : null;

    private string Constructor(IMethodSymbol constructor, List<IOperation?> pieces)
    {
        var steps = new List<string>();
        void Store(IFieldSymbol? field, string value)
        {
            if (field is not null)
            {
                steps.Add(Term(TermKind.Assign, shapes.Field(field, This), value));
            }
        }

        foreach (var parameter in constructor.Parameters.Where(parameter => parameter.IsPrimaryConstructorParameter()))
        {
            var positional = constructor.ContainingType.GetMembers(parameter.Name).OfType<IPropertySymbol>()
                .FirstOrDefault(property => property.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax() is ParameterSyntax);
            Store(Shapes.BackingFieldOf(parameter), PlaceOf(parameter));
            Store(positional is null ? null : Shapes.BackingFieldOf(positional), PlaceOf(parameter));
        }

        foreach (var initializer in pieces.Skip(2).OfType<ISymbolInitializerOperation>())
        {
            var field = (initializer as IFieldInitializerOperation)?.InitializedFields[0]
                ?? Shapes.BackingFieldOf(((IPropertyInitializerOperation)initializer).InitializedProperties[0]);
            Store(field, Expression(initializer.Value));
        }

        steps.Add(pieces[0] is { } chained ? Statement(chained) : ImplicitBaseCall(constructor.ContainingType));
        steps.Add(pieces[1] is { } body ? Statement(body) : Nothing);
        return Term(TermKind.Block, steps);
    }

    private string ImplicitBaseCall(INamedTypeSymbol type)
    {
        if (type.BaseType is not { SpecialType: not (SpecialType.System_Object or SpecialType.System_ValueType) } parent)
        {
            return Nothing;
        }

        return shapes.IsOwn(parent)
            && parent.InstanceConstructors.FirstOrDefault(constructor => constructor.Parameters.IsEmpty) is { } plain
            ? Call(plain, This, [], isVirtual: false)
            : Unread($"it makes a {type.Name}, whose base class is not read", escapes: true);
    }
}
