"""Inviting bidders to an open auction."""

from typing import Annotated

from fastapi import Depends, Path, Request
from starlette.concurrency import run_in_threadpool

from app.api.access import AnyCaller, api_router
from app.api.context import AppContext, Context
from app.api.json_body import json_body, read_body
from app.api.problems import ApiError, problems
from app.api.routes.auction_dependencies import MyAuctions, ThisAuction
from app.api.upload_schema import UPLOAD_PROBLEMS
from app.tenders.names import name_to_invite
from bidpack.model.errors import InputError, Problem
from bidpack.model.notice import Notice
from bidpack.protocol.bidders import CreatedInvitation, InvitationList, NewInvitation
from worker.store.invitations import Invitations
from worker.store.own_bids import id_prefix

router = api_router("bidders")

# What a bid's number, and its suffix, may add to its bidder's name.
_ROOM_FOR_A_NUMBER = 12

_InvitationId = Annotated[str, Path(description="The invitation's `id`.", examples=["3f9c2ab41d07"])]


async def _invitations(context: AppContext, auction: ThisAuction, caller: AnyCaller) -> Invitations:
    return Invitations(context.redis, auction, caller.id)


_MyInvitations = Annotated[Invitations, Depends(_invitations)]


@router.post(
    "/auctions/{auction_id}/invitations",
    status_code=201,
    responses=UPLOAD_PROBLEMS | problems(404, 409),
    openapi_extra=json_body(NewInvitation),
)
async def create_invitation(
    request: Request,
    context: AppContext,
    auctions: MyAuctions,
    auction: ThisAuction,
    invitations: _MyInvitations,
    new: Annotated[NewInvitation, Depends(read_body(NewInvitation))],
) -> CreatedInvitation:
    """Make a token, and a link, with which one bidder bids in this auction. They are shown only once."""
    settings = context.settings
    if len(id_prefix(new.bidder)) + _ROOM_FOR_A_NUMBER > settings.max_id_length:
        raise InputError([Problem("/bidder", "the name is too long to begin its bids' ids; shorten it")])
    warnings = await run_in_threadpool(_doubts, context)
    catalogue, known = await run_in_threadpool(
        lambda: (auctions.catalogue_json(auction), auctions.names_in_use(auction).bidders)
    )
    bidder = await context.readers.run(name_to_invite, new.bidder, auction, catalogue, known)
    token, invitation = await run_in_threadpool(invitations.create, bidder, int(settings.max_tenant_bytes))
    url = f"{request.url_for('bidder_page')}#{token}"
    return CreatedInvitation(**dict(invitation), token=token, url=url, warnings=warnings)


def _doubts(context: Context) -> list[Notice]:
    if context.keys.any_exist():
        return []
    message = (
        "This service has no API key, so whoever reaches it can read every bid without a token. "
        "Run `bidpack keys create` before you send a link to anyone."
    )
    if context.settings.allow_unauthenticated:
        raise ApiError(409, "no_keys", message)
    return [Notice(code="no_keys", message=message)]


@router.get("/auctions/{auction_id}/invitations", responses=problems(404))
def list_invitations(invitations: _MyInvitations) -> InvitationList:
    """Who is invited and who has bid, without their tokens."""
    return InvitationList(invitations=invitations.all())


@router.delete("/auctions/{auction_id}/invitations/{invitation_id}", status_code=204, responses=problems(404))
def revoke_invitation(invitations: _MyInvitations, invitation_id: _InvitationId) -> None:
    """Its token stops working at once. The bids that came with it stand."""
    invitations.revoke(invitation_id)
