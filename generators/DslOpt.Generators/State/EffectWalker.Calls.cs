using System.Collections.Immutable;
using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.State;

/// <summary>Calls of the project's own methods, with every override and implementation that they may lead to.</summary>
internal sealed partial class EffectWalker
{
    private readonly Dictionary<(object Code, object? Site, Setting Setting), Frame> known = [];

    /// <summary>Reads a member, or calls a method that takes nothing of interest.</summary>
    private Things Get(Things owners, ISymbol member) =>
        member.Getter() is { } getter ? Call(new(getter, member, owners, null, [])) : ReadField(owners, member, member.ValueType());

    private void Set(Things owners, ISymbol member, Things values)
    {
        if (member.Setter() is { } setter)
        {
            Call(new(setter, member, owners, null, []) { Values = [values] });
        }
        else if (member is IFieldSymbol)
        {
            WriteField(owners, member, values);
        }
    }

    private Things Invoke(IInvocationOperation call)
    {
        var invocation = new Invocation(call.TargetMethod, call, frame[call.Instance], call.Instance, call.Arguments);
        var result = Call(invocation);
        NoteAtomicity(call);
        foreach (var argument in call.Arguments.Where(argument => argument.Parameter?.RefKind is RefKind.Ref or RefKind.Out))
        {
            Borrow(argument.Value);
        }

        NoteAtomicity(null);
        return result;
    }

    private Things Construct(IObjectCreationOperation creation)
    {
        Things made = [heap.New(creation, creation.Type, isExact: true)];
        Call(new(creation.Constructor, creation, made, null, creation.Arguments));
        foreach (var argument in creation.Arguments.Where(argument => argument.Parameter?.RefKind is RefKind.Ref or RefKind.Out))
        {
            Borrow(argument.Value);
        }

        return made;
    }

    private Things ConstructAny(ITypeParameterObjectCreationOperation creation)
    {
        Things made = [heap.New(creation, null)];
        var constraints = ((ITypeParameterSymbol)creation.Type!).ConstraintTypes;
        var constructors = project.Types.Where(type => constraints.All(type.Extends) && Attributes.Find(type, Attributes.Problem) is null)
            .SelectMany(type => type.InstanceConstructors).Where(constructor => constructor.Parameters.IsEmpty);
        constructors.ToList().ForEach(constructor => Call(new(constructor, creation, made, null, [])));
        return made;
    }

    private Things Call(Invocation call)
    {
        if (call.Method is not { } method)
        {
            return Things.None;
        }

        call = call with { Values = call.Values ?? ValuesOf(method, call.Arguments) };
        if (method.MethodKind == MethodKind.DelegateInvoke)
        {
            return RunDelegates(call.Receiver, method, call);
        }

        if (method.MethodKind == MethodKind.LocalFunction)
        {
            return RunLocal(method, frame, call);
        }

        var isVirtual = method.IsOverridable() && !call.Instance.IsBase();
        return isVirtual ? Dispatch(method, call) : Run(method, call);
    }

    private Things[] ValuesOf(IMethodSymbol method, ImmutableArray<IArgumentOperation> arguments) =>
        [.. method.Parameters.Select((_, i) => frame[arguments.FirstOrDefault(argument => argument.Parameter?.Ordinal == i)])];

    private Things Dispatch(IMethodSymbol method, Invocation call)
    {
        if (call.Receiver.Contains(heap.Self) && method.ContainingType.SpecialType != SpecialType.System_Object)
        {
            effects.RunsOverridable |= !problem.Type.IsSealed
                && ProjectCode.Implementations(method, problem.Type).Any(SymbolExtensions.IsOverridable);
        }

        var results = new Things();
        foreach (var type in project.Subtypes(method.ContainingType).Where(type => !type.IsAbstract || type.Is(problem.Type)))
        {
            var receivers = new Things(call.Receiver.Where(thing => MayBeExactly(thing, type)));

            // A struct that is only ever a default value, and the receiver of a static abstract member, are no things.
            if (receivers.Count > 0 || method.IsStatic || (type.IsValueType && call.Instance?.Type is ITypeParameterSymbol))
            {
                foreach (var implementation in ProjectCode.Implementations(method, type).OfType<IMethodSymbol>())
                {
                    results.UnionWith(Run(implementation, call with { Receiver = receivers }));
                }
            }
        }

        if (!method.IsDeclaredIn(Compilation))
        {
            var foreign = new Things(call.Receiver.Where(thing => thing.Type.IsUnknown() || thing.Type?.IsDeclaredIn(Compilation) != true));
            results.UnionWith(RunUnseen(method, call with { Receiver = foreign }));
        }
        else if (method.ContainingType.DeclaredAccessibility == Accessibility.Public && results.Count == 0 && !IsImplemented(method))
        {
            // Only another assembly can have implemented it.
            results.UnionWith(RunUnseen(method, call));
        }

        return results;
    }

    private bool IsImplemented(IMethodSymbol method) => project.Subtypes(method.ContainingType).Exists(type => !type.IsAbstract);

    private bool MayBeExactly(Thing thing, INamedTypeSymbol type)
    {
        if (thing == heap.Self)
        {
            // A subclass with a [Problem] of its own has an adapter of its own.
            return type.Extends(problem.Type) && type.WithBases().TakeWhile(ancestor => !ancestor.OriginalDefinition.Is(problem.Type))
                .All(ancestor => Attributes.Find(ancestor, Attributes.Problem) is null);
        }

        return thing.IsExact ? type.Is(thing.Type!.OriginalDefinition) : thing.Type.IsUnknown() || type.Extends(thing.Type!);
    }

    /// <summary>Calls exactly this method.</summary>
    private Things Run(IMethodSymbol method, Invocation call)
    {
        if (!method.IsDeclaredIn(Compilation) || method.IsExtern)
        {
            return RunUnseen(method, call);
        }

        var hasBody = method.BodySyntax(Compilation) is not null;
        if (!hasBody && method.AssociatedSymbol is IPropertySymbol property)
        {
            return AccessStored(method, property, call);
        }

        if (!hasBody && method.MethodKind != MethodKind.Constructor)
        {
            // What the compiler writes for a record reads the members, as a library would.
            CallBack(call.Receiver, call.Site, isFramework: true);
            return Things.None;
        }

        var callee = Enter(method, call.Site, call.Receiver, call.Values!);
        if (callee.ChangesReceiver)
        {
            ChangeStruct(call);
        }

        ReturnArguments(call, parameter => callee[method.OriginalDefinition.Parameters[parameter.Ordinal]]);
        return callee[method];
    }

    private Things AccessStored(IMethodSymbol accessor, IPropertySymbol property, Invocation call)
    {
        var store = property.IsStorage(Compilation)
            ? property
            : property.ContainingType.GetMembers().FirstOrDefault(member => member is IFieldSymbol own && own.AssociatedSymbol.Is(property))
                ?? property;
        if (accessor.MethodKind == MethodKind.PropertyGet)
        {
            return ReadField(call.Receiver, store, (call.Site as IOperation)?.Type ?? property.Type, call.Site as IOperation);
        }

        WriteField(call.Receiver, store, call.Values!.Last());
        if (property.ContainingType.IsValueType)
        {
            ChangeStruct(call);
        }

        return Things.None;
    }

    /// <summary>The receiver lies in the place that names it, or else in a box.</summary>
    private void ChangeStruct(Invocation call)
    {
        var isBoxed = call.Instance?.Type is { IsValueType: false };
        Borrow(call.Instance?.Type is { IsReferenceType: true } ? null : call.Instance);
        NoteChange(isBoxed ? call.Receiver : Things.None, null, null);
    }

    /// <summary>What a callee leaves in its <c>ref</c> and <c>out</c> parameters goes back to the caller's places.</summary>
    private void ReturnArguments(Invocation call, Func<IParameterSymbol, Things> valuesOf)
    {
        foreach (var argument in call.Arguments.Where(argument => argument.Parameter?.RefKind is RefKind.Ref or RefKind.Out))
        {
            if (argument.Parameter!.Type.IsTracked())
            {
                NoteAtomicity(argument.Parent);
                Assign(argument.Value, [.. valuesOf(argument.Parameter)]);
                NoteAtomicity(null);
            }
        }
    }

    private Frame Enter(IMethodSymbol method, object site, Things receiver, Things[] values)
    {
        var definition = method.OriginalDefinition.PartialImplementationPart ?? method.OriginalDefinition;

        // A call that is handed no object does the same from wherever it is made.
        var isPlain = values.All(value => value.Count == 0) && receiver.All(thing => thing == heap.Self);
        var callee = FrameOf(definition, isPlain ? null : site, () => new(definition, BodiesOf(definition), setting));
        heap.Add(callee.Receiver, receiver);
        foreach (var (parameter, value) in definition.Parameters.Zip(values, (parameter, value) => (parameter, value)))
        {
            heap.Add(callee[parameter], value);
            if (value.Count > 0 && parameter.IsPrimaryConstructorParameter())
            {
                heap.Store(receiver, parameter, value);
                definition.ContainingType.GetMembers(parameter.Name).ToList().ForEach(member => heap.Store(receiver, member, value));
            }
        }

        if (!setting.OnlyReports)
        {
            effects.Reached.Add(method.OriginalDefinition);
        }

        if (definition is { MethodKind: MethodKind.Constructor, ContainingType.BaseType: { } ancestor } && !NamesBase(callee))
        {
            var inherited = ancestor.InstanceConstructors.FirstOrDefault(constructor =>
                constructor.Parameters.All(parameter => parameter.IsOptional));
            _ = inherited?.IsDeclaredIn(Compilation) == true ? Enter(inherited, site, receiver, []) : null;
        }

        heap.Add(callee[method], callee[definition]);
        return callee;
    }

    private static bool NamesBase(Frame constructor) =>
        constructor.Bodies.Exists(body => body is IConstructorBodyOperation { Initializer: not null });

    private Frame FrameOf(object code, object? site, Func<Frame> make)
    {
        if (!known.TryGetValue((code, site, setting), out var found))
        {
            frames.Add(known[(code, site, setting)] = found = make());
            heap.HasGrown |= site is not null;
        }

        return found;
    }

    private List<IOperation> BodiesOf(IMethodSymbol method) =>
        [.. CodeOf(method, Compilation).Select(syntax => bodies.ModelOf(syntax).GetOperation(syntax, bodies.CancellationToken))
            .OfType<IOperation>()];

    /// <summary>A method's body. A constructor also runs the initialisers of its class and the call of another constructor.</summary>
    public static IEnumerable<SyntaxNode> CodeOf(IMethodSymbol method, Compilation compilation)
    {
        if (method.MethodKind != MethodKind.Constructor)
        {
            return method.BodySyntax(compilation) is { } body ? [body] : [];
        }

        var initialisers = method.ContainingType.GetMembers().Where(member => !member.IsStatic).Select(ProjectCode.InitialiserOf);
        var declarations = method.DeclaringSyntaxReferences.Select(reference => reference.GetSyntax())
            .Select(syntax =>
                syntax is TypeDeclarationSyntax type ? type.BaseList?.Types.FirstOrDefault() as PrimaryConstructorBaseTypeSyntax : syntax);
        return initialisers.Concat(declarations).OfType<SyntaxNode>();
    }

    /// <param name="Site">Tells this call from the others.</param>
    /// <param name="Instance">The receiver's expression, if the code has one.</param>
    private sealed record Invocation(
        IMethodSymbol? Method, object Site, Things Receiver, IOperation? Instance, ImmutableArray<IArgumentOperation> Arguments)
    {
        /// <summary>By parameter. When null they are those of <see cref="Arguments"/>.</summary>
        public Things[]? Values { get; init; }
    }
}
