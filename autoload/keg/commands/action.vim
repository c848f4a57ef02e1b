" Description: :KegAction, and one menu for :ALECodeAction beside other servers.

let s:timeout = 60000
let s:server_timeout = 3000

" The daemon's edits are valid only while all this is unchanged.
function! s:State(buffer) abort
    return [keg#buffer#Path(a:buffer), getbufline(a:buffer, 1, '$'), keg#buffer#Format(a:buffer)]
endfunction

" Returns why it could not, or ''.
function! s:Apply(action) abort
    if has_key(a:action, 'apply')
        call a:action.apply()

        return ''
    endif

    " The user chose this edit, so undoing it does not hold back the next save's fix.
    return keg#buffer#edit#Apply(a:action, 'choice')
endfunction

function! s:OnChosen(buffer, state, action) abort
    if has_key(a:action, 'docs')
        call keg#ui#scratch#Open('keg-docs', 'botright ' . (len(a:action.docs) + 1), a:action.docs)

        " The link is on the last line, where |gx| can open it.
        return cursor('$', 1)
    elseif !bufloaded(a:buffer) || s:State(a:buffer) !=# a:state
        return keg#ui#message#Warn('The buffer has changed since the menu was made.')
    endif

    let l:reason = keg#buffer#Try(a:buffer, function('s:Apply', [a:action]))

    if l:reason is# ''
        call keg#lint#Again(a:buffer)
    else
        call keg#ui#message#Warn(l:reason)
    endif
endfunction

" Blocks, so that keys typed ahead go to the menu and not to the text.
function! s:Ask(buffer, first, last) abort
    if !keg#buffer#IsFile(a:buffer)
        return {'actions': [], 'whyNone': 'This buffer is not a file.'}
    endif

    let l:message = keg#buffer#Message(a:buffer, 'vim-actions', {
    \   'range': [max([a:first, 1]), max([a:last, 1])],
    \   'column': line('.') == a:first ? col('.') : 1,
    \})
    let l:notice = keg#load#update#Timer(500, {-> keg#ui#message#Progress('Looking for fixes. CTRL-C cancels.')})
    let l:reply = keg#daemon#request#Ask(a:buffer, l:message, s:timeout)
    call timer_stop(l:notice)
    call keg#ui#message#Clear('Looking for fixes.')

    return has_key(l:reply, 'error') ? {'actions': [], 'whyNone': l:reply.error.message} : l:reply.result
endfunction

function! keg#commands#action#Show(first, last) abort
    let l:buffer = bufnr('')
    let l:OnChosen = function('s:OnChosen', [l:buffer, s:State(l:buffer)])
    let l:answer = s:Ask(l:buffer, a:first, a:last)

    if empty(l:answer.actions)
        call keg#ui#message#Info(l:answer.whyNone)
    else
        call keg#ui#menu#Show(l:answer.actions, l:OnChosen)
    endif
endfunction

" ALE gives each server a prompt of its own, and they cover one another.
function! keg#commands#action#ShowWithServers(range, first, last) abort
    let l:buffer = bufnr('')

    if !keg#ale#lsp#IsOn(l:buffer) || !keg#ale#SharesCodeActions(l:buffer)
        return keg#ale#lsp#Serve(function('keg#ale#CodeAction', [a:range]))
    endif

    let l:OnChosen = function('s:OnChosen', [l:buffer, s:State(l:buffer)])
    let l:actions = s:Ask(l:buffer, a:first, a:last).actions

    if empty(l:actions)
        return keg#ale#CodeAction(a:range)
    endif

    call keg#ui#menu#Show(l:actions + keg#ale#ServerActions(a:range, keg#async#wait#Timeout(s:server_timeout)), l:OnChosen)
endfunction

" ALE's own entries put an action's text into a command, where a line break or
" a bar in the user's code would end it. So keg's are one step further on.
function! keg#commands#action#OfferInPopUp(is_wanted) abort
    silent! aunmenu PopUp.Quick\ Fix\.\.\.

    if a:is_wanted && keg#ale#lsp#IsOn(bufnr(''))
        noremenu <silent> PopUp.Quick\ Fix\.\.\. :KegAction<CR>
    endif
endfunction
