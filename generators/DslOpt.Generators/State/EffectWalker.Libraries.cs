using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.State;

/// <summary>Calls out of sight. What comes out may be anything that went in, as far as the types allow.</summary>
internal sealed partial class EffectWalker
{
    private static readonly string[] Enumerating = ["GetEnumerator", "MoveNext", "get_Current"];

    private Things RunUnseen(IMethodSymbol method, Invocation call)
    {
        NoteLibrary(method);
        effects.MakesJobs |= method.MethodKind == MethodKind.Constructor && LibraryKnowledge.IsJob(method.ContainingType);
        if (LibraryKnowledge.IsReflection(method))
        {
            return RunAnything();
        }

        var given = call.Values!;
        if (LibraryKnowledge.Clones(method))
        {
            return CopyOf(call.Receiver, call.Site, null);
        }

        var takesObjects = call.Receiver.Count > 0 || given.Any(value => value.Count > 0);
        if (!takesObjects && !method.ReturnType.IsTracked())
        {
            return Things.None;
        }

        if (method.MethodKind == MethodKind.Constructor && method.ContainingType.SpecialType == SpecialType.System_Object)
        {
            return Things.None;
        }

        if (call.Receiver.Contains(heap.Self) && method.ContainingType.SpecialType != SpecialType.System_Object
            && !IsInheritedVariable(method))
        {
            var name = (method.AssociatedSymbol ?? method).Name;
            effects.Races.Add($"the code of '{name}' is in another assembly, where its state cannot be seen");
            effects.Changes.Add(new(heap.Self, ""));
            if (method.AssociatedSymbol is IPropertySymbol { GetMethod: not null, SetMethod: not null, IsIndexer: false } parameter)
            {
                effects.Used.Add(parameter.OriginalDefinition);
            }
        }

        if (CollectionUse.ShowsItems(method, call.Site))
        {
            NoteItemsRead(given.Prepend(call.Receiver).SelectMany(things => things));
        }

        NoteLibraryWrites(method, call);
        var flow = new Flow(this, method, call);
        ReturnArguments(call, parameter => flow.Give(method.OriginalDefinition.Parameters[parameter.Ordinal].Type, parameter.Type));
        return flow.Result();
    }

    private void NoteLibrary(ISymbol member)
    {
        var isCompiledIn = member is IFieldSymbol { IsConst: true } || member.IsDeclaredIn(Compilation);
        if (!isCompiledIn && !setting.OnlyReports && member.ContainingAssembly?.Name is { } name && LibraryKnowledge.IsLibrary(name))
        {
            effects.Libraries.Add(name);
        }
    }

    private bool IsInheritedVariable(IMethodSymbol accessor) => accessor.AssociatedSymbol is { } property && !IsInUsersCode
        && Attributes.IsSetByRuntime(property);

    private void NoteLibraryWrites(IMethodSymbol method, Invocation call)
    {
        var isSure = method.IsFramework() || method.MethodKind == MethodKind.PropertySet;
        if (LibraryKnowledge.WritesReceiver(method))
        {
            var isCollection = CollectionUse.IsCollection(method.ContainingType);
            isAtomic = LibraryKnowledge.IsThreadSafe(method.ContainingType);
            isCounting = isCollection ? CollectionUse.KeepsCache(method, call.Site) : isAtomic;
            NoteChange(call.Receiver, method.ContainingType, null, isSure);
            takenFrom.UnionWith(isCollection && CollectionUse.Takes(call.Site) ? call.Receiver : []);
            isAtomic = isCounting = false;
            RaiseEvents(call);
        }

        Borrow(method is { MethodKind: MethodKind.PropertySet, ContainingType.IsValueType: true } ? call.Instance : null);
        foreach (var (parameter, value) in method.Parameters.Zip(call.Values!, (parameter, value) => (parameter, value)))
        {
            if (value.Count > 0 && LibraryKnowledge.WritesArgument(method, parameter))
            {
                var targets = method.IsFramework() ? value : heap.WithContents(value);
                NoteChange(new(targets.Where(IsChangeableByLibrary)), null, null, isSure);
            }
        }
    }

    private bool IsChangeableByLibrary(Thing thing) =>
        heap.IsOpenToLibraries(thing.Type)
            && !(thing.Type is { } type && (type.TypeKind == TypeKind.Delegate || LibraryKnowledge.IsThreadSafe(type)));

    /// <summary>Runs the methods of that name, as a statement or the framework does without naming them.</summary>
    private Things RunOnRequest(Things receivers, string name, object site) =>
        RunMembers(receivers, site, Things.None, method => PlainName(method) == name);

    /// <summary>Runs what a library may call on the project's objects that it is given.</summary>
    private Things CallBack(Things given, object site, bool isFramework) => RunMembers(given, site, given, method =>
        IsKnownToLibraries(method)
            && !(isFramework && (LibraryKnowledge.IsCalledOnRequest(PlainName(method)) || Enumerating.Contains(PlainName(method)))));

    private static string PlainName(IMethodSymbol method) => method.Name.Substring(method.Name.LastIndexOf('.') + 1);

    private bool IsKnownToLibraries(IMethodSymbol method)
    {
        var type = method.ContainingType;
        return !method.Root().IsDeclaredIn(Compilation)
            || type.AllInterfaces.Where(face => !face.IsDeclaredIn(Compilation) && face.Name != "IProblem")
            .SelectMany(face => face.GetMembers(PlainName(method)))
            .Any(member => type.FindImplementationForInterfaceMember(member).Is(method));
    }

    private Things RunMembers(Things receivers, object site, Things arguments, Func<IMethodSymbol, bool> isWanted)
    {
        var results = new Things();
        foreach (var receiver in receivers.Where(thing => thing.Type is INamedTypeSymbol && !thing.Type.IsUnknown()).ToList())
        {
            var methods = project.Subtypes(receiver.Type!).Where(type => MayBeExactly(receiver, type)).SelectMany(type => type.WithBases())
                .Where(type => type.IsDeclaredIn(Compilation)).SelectMany(type => type.GetMembers()).OfType<IMethodSymbol>()
                .Where(method => method is { IsAbstract: false, IsImplicitlyDeclared: false, MethodKind: not MethodKind.Constructor }
                    && isWanted(method));
            foreach (var method in methods.ToList().TakeWhile(_ => !IsSpent))
            {
                Things[] values =
                    [.. method.Parameters.Select(parameter => heap.Those(parameter.Type.IsTracked() ? arguments : [], parameter.Type))];
                results.UnionWith(Run(method, new(method, (site, method), [receiver], null, []) { Values = values }));
            }
        }

        return results;
    }

    /// <summary>
    /// How objects pass through one call. The framework's generic code cannot turn one type parameter into another, so each has
    /// a pool of its own; all else shares one.
    /// </summary>
    private sealed class Flow
    {
        private readonly EffectWalker walker;
        private readonly Heap heap;
        private readonly IMethodSymbol method;
        private readonly Invocation call;
        private readonly bool isFramework;

        public Flow(EffectWalker walker, IMethodSymbol method, Invocation call)
        {
            this.walker = walker;
            this.method = method;
            this.call = call;
            heap = walker.heap;
            isFramework = method.IsFramework();
            if (!LibraryKnowledge.LendsExclusively(method))
            {
                Take(call.Receiver, method.ContainingType.OriginalDefinition, method.ContainingType);
            }

            for (var i = 0; i < Math.Min(call.Values!.Length, method.Parameters.Length); i++)
            {
                Take(call.Values[i], method.OriginalDefinition.Parameters[i].Type, method.Parameters[i].Type);
            }

            RunLazy();
            KeepInputs();
        }

        /// <summary>The arrays, collections and other objects that went in as themselves.</summary>
        private Things Inputs => Pool(method.OriginalDefinition);

        public Things Result()
        {
            var result = Give(method.OriginalDefinition.ReturnType, method.ReturnType);
            if (method.OriginalDefinition.ReturnType is ITypeParameterSymbol && isFramework || !method.ReturnType.IsTracked())
            {
                return result;
            }

            if (LibraryKnowledge.MayReturnInput(method) && !LibraryKnowledge.LendsExclusively(method))
            {
                heap.Add(heap.New(Site, method.ReturnType).Viewed, Viewable());
                result.UnionWith(heap.Those(Inputs, method.ReturnType));
            }

            return result;
        }

        /// <summary>What can come out as a value of a declared type.</summary>
        public Things Give(ITypeSymbol declared, ITypeSymbol actual)
        {
            if (!actual.IsTracked())
            {
                return [];
            }

            if (declared is ITypeParameterSymbol && isFramework)
            {
                return [.. Pool(declared)];
            }

            Things made = [heap.New(Site, actual)];
            foreach (var (inner, innerActual) in Pairs(declared, actual))
            {
                heap.StoreItems(made, Give(inner, innerActual));
            }

            var isLoose = !isFramework || actual.Arguments().Count == 0 || method.Name is "Cast" or "OfType";
            if (isLoose && LibraryKnowledge.MayReturnInput(method) && !LibraryKnowledge.LendsExclusively(method))
            {
                heap.StoreItems(made, Inputs);
                made.UnionWith(heap.Those(Inputs, actual));
            }

            return made;
        }

        private object Site => (call.Site, method.OriginalDefinition);

        private static IEnumerable<(ITypeSymbol Declared, ITypeSymbol Actual)> Pairs(ITypeSymbol declared, ITypeSymbol actual) =>
            declared.Arguments().Zip(actual.Arguments(), (inner, innerActual) => (inner, innerActual));

        private Things Pool(ISymbol key) => Heap.Slot(heap.New((Site, walker.frame), null).Fields, key);

        /// <summary>A view of the framework's is over what it was given directly, and a library's over anything inside that too.</summary>
        private Things Viewable()
        {
            var inputs = isFramework ? call.Values!.Prepend(call.Receiver).SelectMany(value => value) : Inputs;
            return new(inputs.Where(thing => walker.IsChangeableByLibrary(thing) && IsWrapped(thing)));
        }

        private void Take(Things values, ITypeSymbol declared, ITypeSymbol actual)
        {
            if (values.Count == 0)
            {
                return;
            }

            if (actual is INamedTypeSymbol { DelegateInvokeMethod: { } shape }
                && declared is INamedTypeSymbol { DelegateInvokeMethod: { } open })
            {
                RunCallback(values, open, shape);
                return;
            }

            if (declared is ITypeParameterSymbol && isFramework)
            {
                heap.Add(Pool(declared), values);
                CallBack(values);
                return;
            }

            var isLoose = !isFramework || declared.Arguments().Count == 0;
            var taken = isLoose ? heap.WithContents(values) : values;
            heap.Add(Inputs, taken);
            CallBack(taken);
            foreach (var (inner, innerActual) in Pairs(declared, actual))
            {
                Take(walker.Enumerate(values, innerActual, Site), inner, innerActual);
            }

            if (isLoose)
            {
                heap.Add(Inputs, walker.Enumerate(new(values.Where(thing => !heap.IsOpenToLibraries(thing.Type))), null, Site));
            }
        }

        private void CallBack(Things values)
        {
            // A getter, a setter and the plain operations of lists only move what they hold.
            if (method.MethodKind is MethodKind.PropertyGet or MethodKind.PropertySet && method.ContainingType.Name is "List" or "Span")
            {
                return;
            }

            var answers = walker.CallBack(values, Site, isFramework);
            heap.Add(Inputs, answers);
            if (LibraryKnowledge.MakesText(method))
            {
                walker.RunOnRequest(values, nameof(ToString), Site);
            }
        }

        private void RunCallback(Things functions, IMethodSymbol declared, IMethodSymbol actual)
        {
            Things[] values = [.. declared.Parameters.Zip(actual.Parameters, (open, closed) => GiveArgument(open.Type, closed.Type))];
            var results = walker.RunDelegates(functions, actual, new(actual, Site, functions, null, []) { Values = values });
            Take(results, declared.ReturnType, actual.ReturnType);
        }

        private Things GiveArgument(ITypeSymbol declared, ITypeSymbol actual) =>
            isFramework || !actual.IsTracked() ? Give(declared, actual) : [.. Give(declared, actual), .. heap.Those(Inputs, actual)];

        /// <summary>A <c>Lazy</c> runs a function that it was given long before.</summary>
        private void RunLazy()
        {
            if (method is { Name: "get_Value", ContainingType: { Name: "Lazy", TypeArguments: [var type] } lazy }
                && walker.Compilation.GetTypeByMetadataName("System.Func`1")?.Construct(type)
                    is { DelegateInvokeMethod: { } shape } factory)
            {
                var functions = heap.Items(new(call.Receiver.Where(thing => !thing.IsNew)), factory);
                heap.Add(Pool(lazy.OriginalDefinition.TypeParameters[0]), walker.RunDelegates(functions, shape, call with { Values = [] }));
            }
        }

        /// <summary>What is made or changed may keep what went in.</summary>
        private void KeepInputs()
        {
            var isConstructor = method.MethodKind == MethodKind.Constructor;
            if (isConstructor && LibraryKnowledge.MayReturnInput(method))
            {
                var wrapped = Viewable().Except(call.Receiver).ToList();
                call.Receiver.Where(thing => thing.IsNew).ToList().ForEach(made => heap.Add(made.Viewed, wrapped));
            }

            if (isConstructor || LibraryKnowledge.WritesReceiver(method))
            {
                Keep(call.Receiver, method.ContainingType.OriginalDefinition, method.ContainingType);
            }

            for (var i = 0; i < Math.Min(call.Values!.Length, method.Parameters.Length); i++)
            {
                if (LibraryKnowledge.WritesArgument(method, method.Parameters[i]))
                {
                    Keep(call.Values[i], method.OriginalDefinition.Parameters[i].Type, method.Parameters[i].Type);
                }
            }
        }

        /// <summary>A generic holder, such as a tuple or a <c>Lazy</c>, holds its argument and is no view of it.</summary>
        private bool IsWrapped(Thing thing) =>
            !method.ContainingType.OriginalDefinition.TypeParameters.Concat(method.OriginalDefinition.TypeParameters)
                .Any(parameter => Pool(parameter).Contains(thing));

        private void Keep(Things holders, ITypeSymbol declared, ITypeSymbol actual)
        {
            foreach (var (inner, innerActual) in Pairs(declared, actual))
            {
                heap.StoreItems(holders, Give(inner, innerActual));
            }

            if (!isFramework || declared.Arguments().Count == 0)
            {
                heap.StoreItems(
                    new(holders.Where(holder => !holder.Type.IsPlainArray() || holder.Type.Arguments()[0].IsTracked())),
                    new(Inputs.Except(holders)));
            }
        }
    }
}
