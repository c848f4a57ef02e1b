" Description: :KegQuery, which fills a quickfix list in the background.

let s:running = 0

function! s:OnReply(title, mappings, reply) abort
    if has_key(a:reply, 'error')
        return keg#ui#message#Warn(a:reply.error.message)
    endif

    call setqflist([], ' ', {'title': a:title, 'items': keg#project#AllEntries(a:mappings, a:reply.result)})
    call keg#project#quickfix#OpenWindow()
    call keg#project#Summarize(a:reply.result, 'match', 'matches', '')
endfunction

function! keg#project#query#Search(cancels, selector) abort
    let l:was_running = keg#daemon#request#Cancel(s:running)

    if a:cancels
        return keg#ui#message#Info(l:was_running ? 'Cancelled.' : 'Nothing is running.')
    endif

    let [l:buffer, l:paths] = [bufnr(''), keg#project#Paths([])]
    let l:message = extend(keg#project#Message(l:buffer, 'query', l:paths), keg#project#Unsaved(l:buffer, l:paths))
    let l:message.selector = a:selector
    call keg#ui#message#Progress('Looking for files. :KegQuery! cancels.')
    let s:running = keg#daemon#request#Send(
    \   l:buffer,
    \   l:message,
    \   function('s:OnReply', [':KegQuery ' . a:selector, keg#project#Mappings(l:buffer)]),
    \   function('keg#project#ShowProgress', [':KegQuery']),
    \)
endfunction
