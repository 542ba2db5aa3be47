using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.State;

/// <summary>Where an assignment, a declaration or a return lands.</summary>
internal sealed partial class EffectWalker
{
    private void Declare(IVariableDeclaratorOperation declarator, IOperation value)
    {
        heap.Add(frame[declarator.Symbol], frame[value]);
        Borrow(declarator.Symbol.RefKind == RefKind.Ref ? value : null);
        if (declarator.Symbol.Type is IPointerTypeSymbol)
        {
            NoteChange(new(value.DescendantsAndSelf().Where(part => part.Type.IsPlainArray() || part.Type?.Name == "Span")
                .SelectMany(part => frame[part])), null, null);
        }
    }

    private void Return(IReturnOperation exit, IOperation value)
    {
        var inner = Enclosing<IOperation>(exit, (parent, _) => parent is IAnonymousFunctionOperation or ILocalFunctionOperation);
        if (((inner as IAnonymousFunctionOperation)?.Symbol ?? (inner as ILocalFunctionOperation)?.Symbol
            ?? frame.Method) is not { } function)
        {
            return;
        }

        Borrow(function.ReturnsByRef ? value : null);
        if (exit.Kind != OperationKind.YieldReturn && !function.IsAsync)
        {
            heap.Add(frame[function], frame[value]);
            return;
        }

        Things wrapper = [heap.New(exit, function.ReturnType)];
        heap.StoreItems(wrapper, frame[value]);
        heap.Add(frame[function], wrapper);
    }

    private Things Update(IOperation target, Things values)
    {
        isCounting = true;
        Assign(target, values);
        isCounting = false;
        return values;
    }

    /// <summary>Whoever gets a reference to a place may write to it.</summary>
    private void Borrow(IOperation? place)
    {
        if (place is IConditionalOperation either)
        {
            Borrow(either.WhenTrue);
            Borrow(either.WhenFalse);
        }
        else if (place is not (null or IPropertyReferenceOperation { Property.ReturnsByRef: false }))
        {
            Assign(place, Things.None);
        }
    }

    private void Assign(IOperation target, Things values)
    {
        switch (target)
        {
            case IDeclarationExpressionOperation declaration:
                Assign(declaration.Expression, values);
                break;
            case ILocalReferenceOperation local:
                AssignVariable(local.Local, local, values);
                break;
            case IParameterReferenceOperation parameter:
                AssignVariable(parameter.Parameter, parameter, values);
                break;
            case IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } when !frame.ChangesReceiver:
                frame.ChangesReceiver = heap.HasGrown = true;
                break;
            case IArrayElementReferenceOperation element:
                AssignItem(element.ArrayReference, values);
                break;
            case IImplicitIndexerReferenceOperation element when element.IndexerSymbol.Setter() is { } setter:
                Call(new(setter, element, frame[element.Instance], element.Instance, []) { Values = [Things.None, values] });
                break;
            case IImplicitIndexerReferenceOperation element:
                AssignItem(element.Instance, values);
                break;
            case IInlineArrayAccessOperation element:
                heap.StoreItems(frame[element.Instance], values);
                Borrow(element.Instance);
                break;
            case IPropertyReferenceOperation property:
                AssignProperty(property, values);
                break;
            case IMemberReferenceOperation field:
                WriteField(frame[field.Instance], field.Member, values);
                heap.StoreItems(frame[field.Instance], field.Member.ContainingType.IsTupleType ? values : Things.None);
                Borrow(field.Member.ContainingType.IsValueType ? field.Instance : null);
                break;
            case IInvocationOperation call when !call.TargetMethod.IsDeclaredIn(Compilation):
                NoteChange(Operands(call), null, null);
                heap.StoreItems(Operands(call), values);
                break;
        }
    }

    private void AssignVariable(ISymbol variable, IOperation reference, Things values)
    {
        if (variable.IsPrimaryConstructorParameter())
        {
            WriteField(frame.Closures.Count > 0 ? CapturedThis(reference) : frame.Receiver, variable, values);
        }
        else if (frame.Declares(variable))
        {
            heap.Add(frame[variable], values);
        }
        else
        {
            heap.Add(heap.Stored(variable), values);
            NoteChange(ClosuresOf(variable, reference), null, variable);
        }
    }

    private void AssignItem(IOperation container, Things values)
    {
        NoteChange(frame[container], container.Type, null);
        heap.StoreItems(frame[container], values);
    }

    private void AssignProperty(IPropertyReferenceOperation reference, Things values)
    {
        var (property, owners) = (reference.Property, frame[reference.Instance]);
        if (property.Setter() is { } setter)
        {
            var arguments = reference.Arguments.Select(argument => frame[argument]).Append(values).ToArray();
            Call(new(setter, reference, owners, reference.Instance, []) { Values = arguments });
        }
        else if (!property.ReturnsByRef)
        {
            // A constructor fills a property that has no setter.
            WriteField(owners, property, values);
        }
        else if (property.IsDeclaredIn(Compilation))
        {
            ReadMember(reference);
        }
        else if (reference.Instance is { } span)
        {
            AssignItem(span, values);
        }
    }
}
